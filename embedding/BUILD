load("//third_party:rules.bzl", "polydisc_example", "polydisc_library")

package(default_visibility = ["//:project"])

PUBLIC = ["//visibility:public"]

polydisc_library(
    name = "metric_tree",
    visibility = PUBLIC,
    deps = [
        ":names",
        "//field:rational",
    ],
)

polydisc_library(
    name = "embedding",
    srcs = ["digit_tree.cc"],
    hdrs = ["digit_tree.h"],
    visibility = PUBLIC,
    deps = [
        ":metric_tree",
        "//field:field_model",
        "//geometry:disc",
    ],
)

polydisc_library(
    name = "embed",
    srcs = [
        "extend.cc",
        "internal/layout.cc",
        "internal/layout.h",
    ],
    test_deps = [":read_tree"],
    visibility = PUBLIC,
    deps = [
        ":embedding",
        ":parents_first",
        "//field:inclusion",
    ],
)

polydisc_library(
    name = "read_tree",
    srcs = [
        "internal/distance_matrix.cc",
        "internal/edge_table.cc",
        "internal/lineage_table.cc",
        "internal/newick.cc",
        "internal/newick_scanner.h",
        "internal/nexus.cc",
        "internal/readers.cc",
        "internal/readers.h",
    ],
    test_deps = [":embed"],
    visibility = PUBLIC,
    deps = [
        ":metric_tree",
        ":parents_first",
        ":table",
    ],
)

polydisc_library(name = "names")

polydisc_library(name = "parents_first")

polydisc_library(
    name = "text",
    deps = ["//field:check"],
)

polydisc_library(
    name = "table",
    srcs = ["internal/table_numbers.cc"],
    deps = [
        ":text",
        "//field",
    ],
)

polydisc_library(
    name = "embedding_theory",
    deps = [
        ":embed",
        ":read_tree",
        "//field:statement",
        "//geometry:extension",
    ],
)

polydisc_example(deps = [
    ":embed",
    ":read_tree",
])
