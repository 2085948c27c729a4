load("//third_party:rules.bzl", "polydisc_example", "polydisc_library", "polydisc_test")

PUBLIC = ["//visibility:public"]

polydisc_library(
    name = "polynomial",
    srcs = ["disc_polynomial.cc"],
    hdrs = [
        "disc_polynomial.h",
        "monomial.h",
    ],
    visibility = PUBLIC,
    deps = [
        ":taylor_shift",
        "//geometry:polydisc",
    ],
)

polydisc_library(
    name = "slope",
    visibility = PUBLIC,
    deps = [
        ":polynomial",
        ":tropical",
        "//geometry:tangent",
    ],
)

polydisc_library(
    name = "piecewise",
    visibility = PUBLIC,
    deps = [
        ":polynomial",
        ":tropical",
        "//geometry:geodesic",
    ],
)

polydisc_library(
    name = "objective",
    srcs = [
        "internal/stack_program.cc",
        "internal/stack_program.h",
    ],
    visibility = PUBLIC,
    deps = [
        ":size_limits",
        ":slope",
    ],
)

polydisc_library(
    name = "approximation",
    visibility = PUBLIC,
    deps = [":objective"],
)

polydisc_library(
    name = "parse",
    srcs = [
        "internal/polynomial_syntax.cc",
        "internal/polynomial_syntax.h",
        "internal/variable_names.cc",
        "internal/variable_names.h",
    ],
    visibility = PUBLIC,
    deps = [
        ":objective",
        "//field:constant_expressions",
        "//field:syntax",
        "//geometry:disc_syntax",
        "//geometry:parse",
    ],
)

polydisc_library(
    name = "pari",
    test_deps = [":parse"],
    visibility = PUBLIC,
    deps = [
        ":polynomial",
        "//field:status_macros",
    ],
)

polydisc_library(
    name = "taylor_shift",
    visibility = ["//learn:__pkg__"],
    deps = [
        "//field:field_model",
        "//field:flint",
    ],
)

polydisc_library(
    name = "tropical",
    deps = [
        ":polynomial",
        "//geometry:tangent",
    ],
)

polydisc_library(
    name = "size_limits",
    visibility = [
        "//learn:__pkg__",
        "//search:__pkg__",
    ],
    deps = [":polynomial"],
)

polydisc_library(
    name = "term_counts",
    visibility = ["//search:__pkg__"],
    deps = ["//field"],
)

polydisc_library(
    name = "affine_step",
    textual_hdrs = ["internal/evaluator/affine_step.cc"],
    visibility = ["//tools:__pkg__"],
    deps = ["//field:instruction_sets"],
)

polydisc_library(
    name = "kernel",
    hdrs = ["internal/evaluator/word_rings.h"],
    srcs = [
        "internal/evaluator/affine_kernel.cc",
        "internal/evaluator/taylor_kernel.cc",
    ],
    visibility = ["//search:__pkg__"],
    deps = [
        ":affine_step",
        ":polynomial",
    ],
)

polydisc_library(
    name = "evaluator",
    hdrs = ["internal/stack_program.h"],
    visibility = [
        "//search:__pkg__",
        "//tools:__pkg__",
    ],
    deps = [
        ":kernel",
        ":objective",
        ":term_counts",
        "//field:big_float",
    ],
)

polydisc_library(
    name = "generators",
    visibility = ["//search:__pkg__"],
    deps = [
        ":objective",
        "//geometry:generators",
    ],
)

polydisc_library(
    name = "function_theory",
    srcs = ["theory/evaluator_theory.cc"],
    visibility = ["//tools:__pkg__"],
    deps = [
        ":approximation",
        ":evaluator",
        ":generators",
        ":parse",
        ":piecewise",
        "//field:field_theory",
        "//geometry:extension",
    ],
)

polydisc_test(
    name = "examples_test",
    srcs = ["examples_test.cc"],
    deps = [
        ":parse",
        ":piecewise",
    ],
)

polydisc_example(deps = [
    ":parse",
    "//geometry:parse",
])
