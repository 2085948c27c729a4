load("//third_party:rules.bzl", "polydisc_example", "polydisc_library", "polydisc_test")

PUBLIC = ["//visibility:public"]

polydisc_library(
    name = "status_macros",
    visibility = PUBLIC,
    deps = ["@polydisc_system//:abseil"],
)

polydisc_library(
    name = "rational",
    srcs = ["internal/flint.h"],
    hdrs = ["same_abseil.h"],
    visibility = PUBLIC,
    deps = [
        ":check",
        "@polydisc_system//:flint",
    ],
)

polydisc_library(
    name = "real",
    srcs = [
        "internal/power_sum.cc",
        "internal/power_sum.h",
        "magnitude.cc",
    ],
    hdrs = [
        "base.h",
        "magnitude.h",
        "valuation.h",
    ],
    visibility = PUBLIC,
    deps = [
        ":flint",
        ":rational",
    ],
)

polydisc_library(
    name = "field",
    srcs = [
        "element.cc",
        "internal/field_model.h",
        "internal/generator_names.cc",
        "internal/generator_names.h",
        "internal/laurent_model.cc",
        "internal/maclane.cc",
        "internal/padic_model.cc",
        "internal/padic_model.h",
        "internal/residue_context.h",
        "internal/series_ring.h",
        "residue_field.cc",
    ],
    hdrs = [
        "element.h",
        "residue_field.h",
    ],
    visibility = PUBLIC,
    deps = [
        ":flint",
        ":real",
        ":status_macros",
    ],
)

polydisc_library(
    name = "packed_rows",
    test_deps = [
        ":parse",
        ":random",
    ],
    visibility = PUBLIC,
    deps = [
        ":field",
        ":field_model",
        ":flint",
    ],
)

polydisc_library(
    name = "inclusion",
    visibility = PUBLIC,
    deps = [
        ":field",
        ":field_model",
    ],
)

polydisc_library(
    name = "parse",
    test_deps = [":inclusion"],
    visibility = PUBLIC,
    deps = [
        ":constant_expressions",
        ":field",
    ],
)

polydisc_library(
    name = "check",
    visibility = ["//:project"],
    deps = ["@polydisc_system//:abseil"],
)

polydisc_library(
    name = "flint",
    visibility = [
        "//functions:__pkg__",
        "//search:__pkg__",
        "//tools:__subpackages__",
    ],
    deps = [":rational"],
)

polydisc_library(
    name = "field_model",
    hdrs = [
        "internal/generator_names.h",
        "internal/padic_model.h",
        "internal/residue_context.h",
        "internal/series_ring.h",
    ],
    visibility = [
        "//embedding:__pkg__",
        "//functions:__pkg__",
        "//search:__pkg__",
    ],
    deps = [":field"],
)

polydisc_library(
    name = "syntax",
    visibility = [
        "//functions:__pkg__",
        "//geometry:__pkg__",
    ],
    deps = [
        ":rational",
        ":status_macros",
    ],
)

polydisc_library(
    name = "constant_expressions",
    visibility = [
        "//functions:__pkg__",
        "//geometry:__pkg__",
    ],
    deps = [
        ":field_model",
        ":syntax",
    ],
)

polydisc_library(
    name = "statement",
    visibility = [
        "//embedding:__pkg__",
        "//functions:__pkg__",
        "//geometry:__pkg__",
        "//learn:__pkg__",
        "//search:__pkg__",
    ],
    deps = [
        ":parse",
        "@polydisc_system//:rapidcheck",
    ],
)

polydisc_library(
    name = "testing",
    testonly = True,
    visibility = ["//:project"],
    deps = [
        ":clock",
        ":random",
        ":statement",
        "@polydisc_system//:gtest_main",
    ],
)

polydisc_library(
    name = "field_theory",
    visibility = [
        "//functions:__pkg__",
        "//geometry:__pkg__",
        "//learn:__pkg__",
        "//tools:__pkg__",
    ],
    deps = [
        ":inclusion",
        ":statement",
    ],
)

polydisc_test(
    name = "maclane_test",
    srcs = ["internal/maclane_test.cc"],
    deps = [
        ":field_theory",
        ":random",
    ],
)

polydisc_example(deps = [":parse"])

polydisc_library(
    name = "big_float",
    visibility = [
        "//functions:__pkg__",
        "//search:__pkg__",
    ],
    deps = [
        ":flint",
        ":real",
    ],
)

polydisc_library(
    name = "enclosure",
    test_deps = [":random"],
    visibility = ["//search:__pkg__"],
    deps = [
        ":flint",
        ":real",
    ],
)

polydisc_library(
    name = "random",
    visibility = ["//:project"],
)

polydisc_library(
    name = "workers",
    visibility = ["//:project"],
    deps = [":flint"],
)

polydisc_library(
    name = "text",
    srcs = [
        "support/gzip.cc",
        "support/unicode.cc",
    ],
    hdrs = [
        "support/gzip.h",
        "support/unicode.h",
    ],
    visibility = ["//:project"],
    deps = [
        ":check",
        "@polydisc_system//:icu",
        "@polydisc_system//:zlib",
    ],
)

polydisc_library(
    name = "table",
    srcs = [
        "support/plain_rows.cc",
        "support/table_numbers.cc",
    ],
    test_deps = [":random"],
    visibility = ["//:project"],
    deps = [
        ":cells",
        ":field",
        ":text",
        ":workers",
    ],
)

polydisc_library(
    name = "cells",
    visibility = PUBLIC,
    deps = ["@polydisc_system//:abseil"],
)

polydisc_library(
    name = "warnings",
    visibility = PUBLIC,
)

polydisc_library(
    name = "files",
    visibility = ["//:project"],
    deps = [
        ":status_macros",
        ":text",
        ":warnings",
    ],
)

polydisc_library(
    name = "saved_file",
    visibility = ["//:project"],
    deps = [
        ":files",
        ":parse",
        "@polydisc_system//:json",
    ],
)

polydisc_library(
    name = "first_numbers",
    visibility = ["//:project"],
)

polydisc_library(
    name = "clock",
    visibility = ["//:project"],
)

polydisc_library(
    name = "sparse_rows",
    visibility = PUBLIC,
    deps = [":packed_rows"],
)

polydisc_library(
    name = "instruction_sets",
    visibility = ["//:project"],
    deps = ["@polydisc_system//:highway"],
)
