load("//third_party:rules.bzl", "polydisc_example", "polydisc_library", "polydisc_test")

package(default_visibility = ["//:project"])

PUBLIC = ["//visibility:public"]

polydisc_library(
    name = "minimize",
    test_deps = [
        "//functions:parse",
        "//geometry:children",
    ],
    visibility = PUBLIC,
    deps = [
        ":certified",
        ":heuristic",
        ":options",
        "//functions:objective",
    ],
)

polydisc_library(
    name = "options",
    srcs = ["summary.cc"],
    hdrs = ["summary.h"],
    visibility = PUBLIC,
    deps = ["//geometry:metric"],
)

polydisc_library(
    name = "roots",
    srcs = [
        "internal/roots/root_isolation.cc",
        "internal/roots/root_isolation.h",
    ],
    test_deps = ["//functions:parse"],
    visibility = PUBLIC,
    deps = [
        ":budget",
        ":factor",
        ":levels",
        "//geometry:convex_hull",
    ],
)

polydisc_library(
    name = "budget",
    deps = [":options"],
)

polydisc_library(name = "random")

polydisc_library(
    name = "workers",
    deps = ["//field:flint"],
)

polydisc_library(
    name = "levels",
    deps = [
        "//field:field_model",
        "//functions:kernel",
    ],
)

polydisc_library(
    name = "echelon",
    deps = [":levels"],
)

polydisc_library(
    name = "factor",
    deps = [
        "//field:field_model",
        "//functions:polynomial",
    ],
)

polydisc_library(
    name = "optimism",
    deps = ["//functions:evaluator"],
)

polydisc_library(
    name = "heuristic",
    srcs = [
        "internal/heuristics/branching.cc",
        "internal/heuristics/doo.cc",
        "internal/heuristics/greedy.cc",
        "internal/heuristics/scoring.h",
        "internal/heuristics/transpositions.h",
        "internal/heuristics/tree_search.cc",
    ],
    hdrs = ["internal/heuristics/branching.h"],
    deps = [
        ":budget",
        ":optimism",
        ":random",
    ],
)

polydisc_library(
    name = "affine_solver",
    srcs = [
        "internal/affine/affine_problem.cc",
        "internal/affine/affine_start.cc",
        "internal/affine/affine_start.h",
    ],
    hdrs = [
        "internal/affine/affine_problem.h",
        "internal/certificate.h",
    ],
    deps = [
        ":budget",
        ":echelon",
        ":residue_search",
        ":workers",
        "//functions:tally",
    ],
)

polydisc_library(
    name = "polynomial_solver",
    srcs = [
        "internal/polynomial/hensel.cc",
        "internal/polynomial/hensel.h",
        "internal/polynomial/patch.cc",
        "internal/polynomial/patch.h",
        "internal/polynomial/reduction.cc",
        "internal/polynomial/reduction.h",
        "internal/polynomial/split.cc",
        "internal/polynomial/split.h",
    ],
    deps = [
        ":affine_solver",
        ":factor",
        "//functions:objective",
    ],
)

polydisc_library(
    name = "certified",
    deps = [":polynomial_solver"],
)

polydisc_library(
    name = "search_theory",
    srcs = [
        "internal/minimum_theory.cc",
        "internal/optimiser_theory.cc",
    ],
    deps = [
        ":minimize",
        ":optimism",
        ":roots",
        "//functions:generators",
    ],
)

polydisc_example(deps = [
    ":minimize",
    "//functions:parse",
])

polydisc_library(
    name = "residue_search",
    srcs = ["internal/affine/isolated_origin.cc"],
    hdrs = ["internal/affine/isolated_origin.h"],
    deps = [
        ":budget",
        ":random",
    ],
)

polydisc_test(
    name = "isolated_origin_test",
    srcs = ["internal/affine/isolated_origin_test.cc"],
    deps = [":residue_search"],
)
