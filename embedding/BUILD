load("//third_party:rules.bzl", "polydisc_example", "polydisc_library", "polydisc_test")

PUBLIC = ["//visibility:public"]

polydisc_library(
    name = "metric_tree",
    visibility = PUBLIC,
    deps = [
        ":name_matching",
        "//field:rational",
        "//field:status_macros",
        "//field:text",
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
        "//geometry:metric",
    ],
)

polydisc_library(
    name = "embed",
    srcs = [
        "extend.cc",
        "internal/restore_distances.cc",
    ],
    test_deps = [":read_tree"],
    visibility = PUBLIC,
    deps = [":tree_layout"],
)

polydisc_library(
    name = "tree_layout",
    deps = [
        ":embedding",
        ":parents_first",
        "//field:inclusion",
    ],
)

polydisc_library(
    name = "metric_data",
    visibility = PUBLIC,
    deps = [
        ":metric_tree",
        "//field:status_macros",
    ],
)

polydisc_library(
    name = "fit",
    srcs = [
        "internal/fitting/clock.h",
        "internal/fitting/distortion.cc",
        "internal/fitting/distortion.h",
        "internal/fitting/extend_product.cc",
    ],
    test_deps = [
        ":embedding_file",
        ":write_newick",
    ],
    visibility = PUBLIC,
    deps = [
        ":embed",
        ":fit_trees",
        "//field:clock",
    ],
)

polydisc_library(
    name = "spanning_trees",
    test_deps = ["//field:random"],
    visibility = PUBLIC,
    deps = [
        ":embed",
        ":metric_data",
        "//field:first_numbers",
        "//field:random",
    ],
)

polydisc_library(
    name = "shortest_paths",
    test_deps = ["//field:random"],
    visibility = PUBLIC,
    deps = [":fit_trees"],
)

polydisc_library(
    name = "write_newick",
    visibility = PUBLIC,
    deps = [
        ":metric_tree",
        "//field:table",
    ],
)

polydisc_library(
    name = "row_kernels",
    hdrs = [
        "internal/fitting/rows.h",
        "internal/fitting/targets.h",
    ],
    textual_hdrs = ["internal/fitting/row_kernels.cc"],
    deps = [
        "//field:instruction_sets",
        "@polydisc_system//:abseil",
    ],
)

FITTING = [
    "cores",
    "draft_tree",
    "first_trees",
    "fit_core",
    "fit_lengths",
    "flat_tree",
    "matrix_tree",
    "move_subtrees",
    "place_point",
    "place_search",
    "true_distances",
]

polydisc_library(
    name = "fit_trees",
    srcs = ["internal/fitting/%s.cc" % stem for stem in FITTING],
    hdrs = ["internal/fitting/%s.h" % stem for stem in FITTING],
    deps = [
        ":metric_data",
        ":parents_first",
        ":row_kernels",
        "//field:first_numbers",
        "//field:random",
        "//field:workers",
    ],
)

polydisc_library(
    name = "read_tree",
    srcs = [
        "internal/readers/ancestry.h",
        "internal/readers/distance_matrix.cc",
        "internal/readers/edge_columns.cc",
        "internal/readers/edge_columns.h",
        "internal/readers/edge_list.cc",
        "internal/readers/edge_table.cc",
        "internal/readers/lineage_paths.cc",
        "internal/readers/lineage_strings.cc",
        "internal/readers/lineage_table.cc",
        "internal/readers/lineages.cc",
        "internal/readers/lineages.h",
        "internal/readers/lines.h",
        "internal/readers/links.cc",
        "internal/readers/links.h",
        "internal/readers/name_column.cc",
        "internal/readers/name_column.h",
        "internal/readers/ncbi_dump.cc",
        "internal/readers/newick.cc",
        "internal/readers/newick_draft.h",
        "internal/readers/newick_network.cc",
        "internal/readers/newick_scanner.cc",
        "internal/readers/newick_scanner.h",
        "internal/readers/nexus.cc",
        "internal/readers/obo.cc",
        "internal/readers/other_formats.cc",
        "internal/readers/read_context.cc",
        "internal/readers/readers.h",
    ],
    test_deps = [":embed"],
    hdrs = [
        "internal/readers/other_formats.h",
        "internal/readers/read_context.h",
    ],
    visibility = PUBLIC,
    deps = [
        ":fit_trees",
        ":metric_data",
        ":metric_tree",
        ":parents_first",
        "//field:files",
        "//field:table",
    ],
)

polydisc_library(
    name = "embedding_file",
    test_data = ["//:testdata"],
    visibility = PUBLIC,
    deps = [
        ":embed",
        ":embedding_json",
        ":read_tree",
        ":spanning_trees",
    ],
)

polydisc_library(
    name = "embedding_json",
    visibility = [
        "//learn:__pkg__",
        "//tools:__pkg__",
    ],
    deps = [
        ":embedding",
        "//field:saved_file",
    ],
)

polydisc_library(name = "name_matching")

polydisc_library(name = "parents_first")

polydisc_library(
    name = "embedding_theory",
    visibility = ["//tools:__pkg__"],
    deps = [
        ":embed",
        ":fit",
        ":read_tree",
        "//field:statement",
        "//geometry:extension",
    ],
)

polydisc_example(deps = [
    ":embed",
    ":read_tree",
])

polydisc_test(
    name = "taxonomies_test",
    srcs = ["internal/readers/taxonomies_test.cc"],
    deps = [
        ":embed",
        ":read_tree",
        "//field:random",
    ],
)

polydisc_test(
    name = "edge_list_test",
    srcs = ["internal/readers/edge_list_test.cc"],
    deps = [
        ":read_tree",
        "//field:random",
    ],
)
