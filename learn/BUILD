load("//third_party:rules.bzl", "polydisc_example", "polydisc_library", "polydisc_test")

PUBLIC = ["//visibility:public"]

polydisc_library(
    name = "mean",
    test_deps = [
        "//embedding:embed",
        "//embedding:read_tree",
    ],
    visibility = PUBLIC,
    deps = [
        "//embedding",
        "//functions:size_limits",
        "//geometry:convex_hull",
        "//search:point_mean",
    ],
)

polydisc_library(
    name = "regression",
    srcs = [
        "internal/fit_results.cc",
        "internal/fit_results.h",
        "internal/row_checks.cc",
        "internal/row_checks.h",
        "internal/sparse_planes.cc",
        "internal/sparse_planes.h",
        "interpolate.cc",
        "parametric_model.cc",
        "regression_folds.cc",
    ],
    test_deps = [
        ":threshold_classifier",
        "//functions:parse",
    ],
    visibility = PUBLIC,
    deps = [
        "//field:packed_rows",
        "//field:random",
        "//field:sparse_rows",
        "//functions:size_limits",
        "//functions:taylor_shift",
        "//search:affine_solver",
        "//search:consensus",
        "//search:largest_row",
        "//search:minimize",
        "//search:one_unknown",
        "//search:sparse_solver",
    ],
)

polydisc_library(
    name = "threshold_classifier",
    srcs = ["internal/row_checks.h"],
    visibility = PUBLIC,
    deps = [
        ":regression",
        "//field:random",
        "//search:budget",
    ],
)

polydisc_library(
    name = "disc_model",
    srcs = [
        "disc_fit.cc",
        "disc_intervals.cc",
        "internal/hull_feature.cc",
        "internal/hull_feature.h",
        "internal/mixed_model.cc",
        "internal/mixed_model.h",
        "internal/penalty_path.cc",
        "internal/penalty_path.h",
        "internal/trait_variance.cc",
    ],
    hdrs = [
        "internal/score_problem.h",
        "internal/trait_variance.h",
    ],
    test_deps = [
        "//embedding:embed",
        "//embedding:read_tree",
    ],
    visibility = PUBLIC,
    deps = [
        ":matrices",
        ":tree_smoother",
        "//embedding",
        "//field:first_numbers",
        "//field:random",
        "//field:workers",
        "//functions:objective",
        "//geometry:convex_hull",
    ],
)

polydisc_library(
    name = "class_chain",
    test_deps = ["//field:random"],
    deps = ["@polydisc_system//:abseil"],
)

polydisc_library(
    name = "fork_fit",
    test_deps = [
        "//field:first_numbers",
        "//field:random",
    ],
    deps = [
        ":matrices",
        "//field:workers",
        "@polydisc_system//:abseil",
    ],
)

polydisc_library(
    name = "tree_classifier",
    srcs = [
        "internal/chain_column.cc",
        "internal/classifier_parts.cc",
        "internal/tree_fit.cc",
    ],
    hdrs = [
        "internal/chain_column.h",
        "internal/classifier_parts.h",
        "internal/tree_fit.h",
    ],
    visibility = PUBLIC,
    deps = [
        ":class_chain",
        ":disc_model",
        ":fork_fit",
        "//field:first_numbers",
    ],
)

polydisc_library(
    name = "matrices",
    deps = ["@polydisc_system//:eigen"],
)

polydisc_library(
    name = "trait_model",
    srcs = [
        "internal/contrasts.cc",
        "internal/input_gaps.cc",
        "internal/input_gaps.h",
        "internal/trait_effects.cc",
        "internal/trait_effects.h",
        "internal/trait_likelihood.cc",
        "internal/trait_likelihood.h",
        "internal/trait_parts.cc",
        "internal/twin_tips.cc",
        "internal/twin_tips.h",
        "trait_fit.cc",
    ],
    hdrs = [
        "internal/contrasts.h",
        "internal/drift.h",
        "internal/trait_parts.h",
    ],
    test_deps = ["//embedding:embed"],
    visibility = PUBLIC,
    deps = [
        ":class_chain",
        ":disc_model",
        ":fork_fit",
    ],
)

polydisc_library(
    name = "classify",
    test_deps = ["//embedding:embedding_file"],
    visibility = PUBLIC,
    deps = [":model"],
)

polydisc_library(
    name = "features",
    visibility = PUBLIC,
    deps = [
        ":disc_model",
        ":missing_values",
    ],
)

polydisc_library(
    name = "missing_values",
    srcs = [
        "internal/summary_rows.cc",
        "internal/summary_rows.h",
    ],
    visibility = PUBLIC,
    deps = [":data_table"],
)

polydisc_library(
    name = "data_table",
    visibility = PUBLIC,
    srcs = [
        "data_table_words.cc",
        "internal/rounded_numbers.cc",
        "internal/rounded_numbers.h",
        "internal/spellings.cc",
        "internal/word_in_cell.h",
    ],
    hdrs = ["internal/spellings.h"],
    deps = [
        "//embedding:metric_tree",
        "//field:files",
        "//field:packed_rows",
        "//field:sparse_rows",
        "//field:table",
        "//geometry:parse",
    ],
)

polydisc_library(
    name = "model",
    srcs = [
        "internal/classifier_json.cc",
        "internal/classifier_json.h",
        "internal/model_file.cc",
        "internal/trait_json.cc",
        "internal/trait_json.h",
    ],
    hdrs = ["internal/model_file.h"],
    test_data = ["//:testdata"],
    test_deps = ["//embedding:embedding_file"],
    visibility = PUBLIC,
    deps = [
        ":features",
        ":linear_classifier",
        ":threshold_classifier",
        ":trait_model",
        ":tree_classifier",
        "//embedding:embedding_json",
        "//functions:pari",
        "//functions:parse",
        "//functions:size_limits",
    ],
)

polydisc_library(
    name = "tree_smoother",
    deps = ["@polydisc_system//:abseil"],
)

polydisc_library(
    name = "learning_theory",
    visibility = ["//tools:__pkg__"],
    deps = [
        ":disc_model",
        ":mean",
        ":regression",
        "//field:field_theory",
        "//field:statement",
        "//geometry:generators",
        "//geometry:subsets",
    ],
)

polydisc_example(deps = [":regression"])

polydisc_test(
    name = "trait_test",
    srcs = ["trait_test.cc"],
    deps = [
        ":disc_model",
        "//embedding:embed",
    ],
)

polydisc_library(
    name = "linear_classifier",
    srcs = [
        "internal/class_regions.cc",
        "internal/class_regions.h",
        "internal/form_search.cc",
        "internal/form_search.h",
        "linear_fit.cc",
    ],
    visibility = PUBLIC,
    deps = [
        "//field:packed_rows",
        "//field:random",
        "//functions:polynomial",
        "//search:consensus",
        "//search:echelon",
    ],
)
