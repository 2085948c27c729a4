load("//third_party:rules.bzl", "polydisc_example", "polydisc_library", "polydisc_test")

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
        ":monotone_solver",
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
        "internal/roots/inexact_roots.cc",
        "internal/roots/root_isolation.cc",
        "internal/roots/root_isolation.h",
    ],
    test_deps = ["//functions:parse"],
    visibility = PUBLIC,
    deps = [
        ":budget",
        ":factoring",
        ":valuation_levels",
        "//field:field_model",
        "//field:flint",
        "//geometry:convex_hull",
    ],
)

polydisc_library(
    name = "budget",
    hdrs = ["internal/ledger.h"],
    visibility = [
        "//learn:__pkg__",
        "//tools:__pkg__",
    ],
    deps = [
        ":options",
        "//field:clock",
        "//field:random",
    ],
)

polydisc_library(
    name = "valuation_levels",
    visibility = ["//learn:__pkg__"],
    deps = [
        "//field:field_model",
        "//functions:kernel",
    ],
)

polydisc_library(
    name = "echelon",
    visibility = ["//learn:__pkg__"],
    deps = [":valuation_levels"],
)

polydisc_library(
    name = "factoring",
    test_deps = [
        "//field:random",
        "//functions:parse",
    ],
    deps = [
        "//field:field_model",
        "//field:first_numbers",
        "//functions:polynomial",
    ],
)

polydisc_library(
    name = "optimistic_bound",
    deps = [
        "//field:big_float",
        "//functions:evaluator",
    ],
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
        ":optimistic_bound",
        "//field:random",
        "//functions:evaluator",
        "//functions:kernel",
    ],
)

polydisc_library(
    name = "cost_scale",
    test_deps = [":proof_testing"],
    deps = ["//field"],
)

polydisc_library(
    name = "lattice",
    deps = [
        ":echelon",
        "//geometry:polydisc",
    ],
)

polydisc_library(
    name = "branch_and_bound",
    srcs = [
        "internal/findings.cc",
        "internal/ledger.cc",
    ],
    hdrs = [
        "internal/certificate.h",
        "internal/findings.h",
    ],
    test_deps = [":proof_testing"],
    deps = [
        ":budget",
        ":cost_scale",
        "//field:parse",
        "//field:random",
        "//field:workers",
    ],
)

polydisc_library(
    name = "packed",
    srcs = ["internal/words/packed_kernels.cc"],
    hdrs = ["internal/words/packed_kernels.h"],
    textual_hdrs = ["internal/words/packed_kernels.cc"],
    deps = [
        ":cost_scale",
        "//field:instruction_sets",
    ],
)

polydisc_library(
    name = "sweep",
    srcs = ["internal/words/point_sieve.cc"],
    hdrs = ["internal/words/point_sieve.h"],
    visibility = ["//tools:__pkg__"],
    test_deps = [":proof_testing"],
    deps = [
        ":packed",
        ":sieve_kernel",
        "//functions:polynomial",
    ],
)

polydisc_library(
    name = "shells",
    test_deps = [":proof_testing"],
    deps = [":sweep"],
)

polydisc_library(
    name = "word_sum",
    srcs = ["internal/words/dense_monomials.cc"],
    hdrs = ["internal/words/dense_monomials.h"],
    visibility = ["//tools:__pkg__"],
    deps = [
        ":budget",
        ":lattice",
        ":packed",
        "//field:random",
        "//functions:kernel",
    ],
)

polydisc_library(
    name = "residue_space",
    test_deps = [
        ":hensel",
        ":proof_testing",
    ],
    deps = [
        ":shells",
        ":word_sum",
    ],
)

polydisc_library(
    name = "word_search",
    test_deps = [":proof_testing"],
    deps = [
        ":branch_and_bound",
        ":residue_space",
    ],
)

polydisc_library(
    name = "row_groups",
    srcs = [
        "internal/codes/light_codewords.cc",
        "internal/codes/residue_vectors.cc",
        "internal/codes/tableau.cc",
    ],
    hdrs = [
        "internal/codes/light_codewords.h",
        "internal/codes/residue_vectors.h",
        "internal/codes/tableau.h",
    ],
    test_deps = [":proof_testing"],
    deps = [
        ":budget",
        ":packed",
        "//field:flint",
        "//field:random",
        "//field:workers",
    ],
)

polydisc_library(
    name = "affine_problem",
    srcs = ["internal/affine/exact_rows.cc"],
    hdrs = ["internal/affine/exact_rows.h"],
    deps = [
        ":echelon",
        ":row_groups",
        "//field:flint",
        "//field:packed_rows",
        "//functions:term_counts",
    ],
)

polydisc_library(
    name = "consensus",
    srcs = [
        "internal/consensus/agreed_digits.cc",
        "internal/consensus/chance.h",
        "internal/consensus/find_plane.cc",
        "internal/consensus/next_digits.cc",
        "internal/consensus/next_digits.h",
        "internal/consensus/plane_bound.cc",
        "internal/consensus/reduced_problem.cc",
        "internal/consensus/row_costs.cc",
    ],
    hdrs = [
        "internal/consensus/agreed_digits.h",
        "internal/consensus/find_plane.h",
        "internal/consensus/plane_bound.h",
        "internal/consensus/reduced_problem.h",
        "internal/consensus/row_costs.h",
    ],
    test_deps = [
        ":affine_solver",
        ":proof_testing",
    ],
    visibility = [
        "//learn:__pkg__",
        "//tools:__pkg__",
    ],
    deps = [
        ":affine_problem",
        ":branch_and_bound",
        ":lattice",
    ],
)

polydisc_library(
    name = "affine_solver",
    srcs = [
        "internal/affine/affine_part.cc",
        "internal/affine/affine_part.h",
        "internal/affine/affine_start.cc",
        "internal/affine/affine_start.h",
    ],
    visibility = [
        "//learn:__pkg__",
        "//tools:__pkg__",
    ],
    deps = [
        ":confinement",
        ":consensus",
        ":one_unknown",
        ":residue_search",
        ":word_search",
    ],
)

polydisc_library(
    name = "part",
    srcs = [
        "internal/polynomial/factored_sum.cc",
        "internal/polynomial/reduction.cc",
    ],
    hdrs = [
        "internal/polynomial/factored_sum.h",
        "internal/polynomial/reduction.h",
    ],
    deps = [
        ":budget",
        ":factoring",
        ":lattice",
        "//field:field_model",
        "//field:random",
        "//functions:objective",
    ],
)

polydisc_library(
    name = "part_splitting",
    test_deps = [":proof_testing"],
    deps = [
        ":part",
        ":word_sum",
    ],
)

polydisc_library(
    name = "hensel",
    deps = [":part"],
)

polydisc_library(
    name = "change_of_variables",
    test_deps = [":proof_testing"],
    deps = [
        ":ideal",
        ":part",
    ],
)

polydisc_library(
    name = "part_search",
    srcs = [
        "internal/polynomial/minimum_search.cc",
        "internal/polynomial/part_words.cc",
        "internal/polynomial/part_words.h",
    ],
    hdrs = ["internal/polynomial/minimum_search.h"],
    deps = [
        ":hensel",
        ":part_splitting",
        ":word_search",
    ],
)

polydisc_library(
    name = "relaxed_bound",
    test_deps = [":proof_testing"],
    deps = [
        ":affine_solver",
        "//functions:objective",
    ],
)

polydisc_library(
    name = "polynomial_solver",
    srcs = [
        "internal/polynomial/sum_bound.cc",
        "internal/polynomial/sum_bound.h",
    ],
    deps = [
        ":change_of_variables",
        ":part_search",
        ":relaxed_bound",
    ],
)

polydisc_library(
    name = "cost_network",
    srcs = [
        "internal/cells/bucket_bound.cc",
        "internal/cells/cost_moves.cc",
    ],
    hdrs = [
        "internal/cells/bucket_bound.h",
        "internal/cells/cost_moves.h",
    ],
    test_deps = [":proof_testing"],
    deps = ["//field:field"],
)

polydisc_library(
    name = "cell_term",
    srcs = [
        "internal/cells/cell.cc",
        "internal/cells/first_cells.cc",
        "internal/cells/term_prices.cc",
    ],
    hdrs = [
        "internal/cells/cell.h",
        "internal/cells/first_cells.h",
        "internal/cells/term_prices.h",
    ],
    test_deps = [":proof_testing"],
    deps = [
        ":cost_network",
        ":cost_scale",
        ":part",
        ":roots",
    ],
)

polydisc_library(
    name = "cell_part",
    srcs = ["internal/cells/cell_point.cc"],
    hdrs = ["internal/cells/cell_point.h"],
    deps = [
        ":cell_term",
        ":joined_sets",
    ],
)

polydisc_library(
    name = "cell_solver",
    srcs = [
        "internal/cells/bound_effort.cc",
        "internal/cells/bound_effort.h",
        "internal/cells/cell_estimate.cc",
        "internal/cells/cell_estimate.h",
        "internal/cells/cell_fork.cc",
        "internal/cells/cell_fork.h",
        "internal/cells/cell_search.cc",
        "internal/cells/dense_piece.cc",
        "internal/cells/dense_piece.h",
        "internal/cells/walk_order.cc",
        "internal/cells/walk_order.h",
    ],
    hdrs = ["internal/cells/cell_search.h"],
    test_deps = [
        ":checkpoint",
        ":minimize",
        ":proof_testing",
        "//functions:parse",
    ],
    deps = [
        ":cell_part",
        ":variable_groups",
        ":whole_space",
    ],
)

polydisc_library(
    name = "certified",
    test_deps = [":proof_testing"],
    deps = [
        ":cell_solver",
        ":polynomial_solver",
        ":sparse_solver",
        ":variable_groups",
        ":whole_space",
        "//field:first_numbers",
        "//functions:size_limits",
    ],
)

polydisc_library(
    name = "whole_space",
    test_deps = [
        ":minimize",
        ":proof_testing",
        "//functions:parse",
    ],
    deps = [
        ":branch_and_bound",
        ":valuation_levels",
        "//functions:polynomial",
    ],
)

polydisc_library(
    name = "largest_row",
    test_deps = [":proof_testing"],
    visibility = ["//learn:__pkg__"],
    deps = [":affine_solver"],
)

polydisc_library(
    name = "trend",
    srcs = [
        "internal/monotone/enclosed_value.cc",
        "internal/monotone/operands.cc",
    ],
    hdrs = [
        "internal/monotone/enclosed_value.h",
        "internal/monotone/operands.h",
    ],
    test_deps = [":proof_testing"],
    deps = [
        "//field:enclosure",
        "//functions:evaluator",
    ],
)

polydisc_library(
    name = "monotone_solver",
    srcs = [
        "internal/monotone/bound_by_rows.cc",
        "internal/monotone/confining_region.cc",
        "internal/monotone/monotone_bound.cc",
        "internal/monotone/monotone_bound.h",
        "internal/monotone/program_bound.cc",
        "internal/monotone/program_bound.h",
        "internal/monotone/range_bound.cc",
        "internal/monotone/range_bound.h",
        "internal/monotone/simplest_point.cc",
        "internal/monotone/simplest_point.h",
    ],
    hdrs = ["internal/monotone/affine_atoms.h"],
    test_deps = [":proof_testing"],
    deps = [
        ":certified",
        ":largest_row",
        ":value_range",
    ],
)

polydisc_library(
    name = "value_range",
    test_deps = [":proof_testing"],
    deps = [":trend"],
)

polydisc_library(
    name = "search_theory",
    srcs = [
        "theory/equation_theory.cc",
        "theory/inexact_roots_theory.cc",
        "theory/minimum_theory.cc",
        "theory/optimiser_theory.cc",
        "theory/place_theory.cc",
    ],
    visibility = ["//tools:__pkg__"],
    deps = [
        ":everywhere",
        ":minimize",
        ":optimistic_bound",
        ":roots",
        "//field:statement",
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
    test_deps = [":proof_testing"],
    deps = [
        ":budget",
        ":cost_scale",
        ":row_groups",
        "//field:random",
    ],
)

polydisc_test(
    name = "isolated_origin_test",
    srcs = ["internal/affine/isolated_origin_test.cc"],
    deps = [":residue_search"],
)

polydisc_library(
    name = "proof_testing",
    testonly = True,
    deps = [
        ":word_sum",
        "//field:first_numbers",
        "//field:testing",
        "//functions:objective",
    ],
)

polydisc_library(
    name = "equation_roots",
    visibility = ["//tools:__subpackages__"],
    deps = [":roots"],
)

polydisc_library(
    name = "point_mean",
    visibility = ["//learn:__pkg__"],
    deps = [":valuation_levels"],
)

polydisc_library(
    name = "one_unknown",
    visibility = ["//learn:__pkg__"],
    deps = [
        ":affine_problem",
        ":branch_and_bound",
        ":point_mean",
    ],
)

polydisc_test(
    name = "deadline_test",
    srcs = ["deadline_test.cc"],
    deps = [
        ":minimize",
        ":proof_testing",
    ],
)

polydisc_library(
    name = "sparse_problem",
    visibility = [
        "//learn:__pkg__",
        "//tools:__pkg__",
    ],
    deps = [
        ":consensus",
        "//field:sparse_rows",
    ],
)

polydisc_library(
    name = "line_search",
    test_deps = [":proof_testing"],
    deps = [
        ":valuation_levels",
        "//field:random",
    ],
)

polydisc_library(
    name = "annealer",
    visibility = ["//tools:__pkg__"],
    deps = [
        ":line_search",
        ":sparse_problem",
    ],
)

polydisc_library(
    name = "joined_sets",
)

polydisc_library(
    name = "sparse_solver",
    srcs = [
        "internal/sparse/peeling.cc",
        "internal/sparse/sparse_groups.cc",
    ],
    test_deps = [":proof_testing"],
    visibility = ["//learn:__pkg__"],
    hdrs = [
        "internal/sparse/peeling.h",
        "internal/sparse/sparse_groups.h",
    ],
    deps = [
        ":affine_solver",
        ":annealer",
        ":cell_solver",
        ":joined_sets",
        ":one_unknown",
    ],
)

polydisc_library(
    name = "ideal",
    srcs = ["internal/equations/arithmetic.cc"],
    hdrs = ["internal/equations/arithmetic.h"],
    deps = [
        ":budget",
        "//functions:polynomial",
    ],
)

polydisc_library(
    name = "residue_zeros",
    srcs = [
        "internal/equations/chart.cc",
        "internal/equations/closed_forms.cc",
        "internal/equations/place.cc",
    ],
    hdrs = [
        "internal/equations/chart.h",
        "internal/equations/closed_forms.h",
        "internal/equations/place.h",
    ],
    deps = [
        ":change_of_variables",
        ":word_sum",
    ],
)

polydisc_library(
    name = "solve",
    srcs = [
        "internal/equations/checks.cc",
        "internal/equations/elimination.cc",
        "internal/equations/system_solver.cc",
        "internal/equations/system_solver.h",
        "internal/equations/zero_list.cc",
        "internal/equations/zero_list.h",
        "internal/equations/zero_proof.cc",
        "internal/equations/zero_search.cc",
        "internal/equations/zero_search.h",
        "solution.cc",
    ],
    hdrs = [
        "internal/equations/checks.h",
        "internal/equations/elimination.h",
        "internal/equations/zero_proof.h",
        "solution.h",
    ],
    test_deps = [
        ":minimize",
        ":proof_testing",
        "//functions:parse",
    ],
    visibility = PUBLIC,
    deps = [
        ":certified",
        ":residue_zeros",
        ":roots",
        "//field:first_numbers",
    ],
)

polydisc_library(
    name = "everywhere",
    srcs = glob(["internal/places/*.cc"]),
    hdrs = glob(["internal/places/*.h"]),
    test_deps = ["//functions:parse"],
    visibility = PUBLIC,
    deps = [
        ":solve",
        "//field:flint",
    ],
)

polydisc_library(
    name = "checkpoint",
    test_deps = [
        ":minimize",
        ":proof_testing",
        ":solve",
    ],
    visibility = PUBLIC,
    deps = [
        ":branch_and_bound",
        "//field:saved_file",
        "//field:warnings",
    ],
)

polydisc_library(
    name = "confinement",
    test_deps = [":proof_testing"],
    deps = [":lattice"],
)

polydisc_library(
    name = "variable_groups",
    test_deps = [":proof_testing"],
    deps = [
        ":joined_sets",
        "//functions:polynomial",
    ],
)

polydisc_library(
    name = "sieve_kernel",
    textual_hdrs = ["internal/words/sieve_kernel.cc"],
    deps = ["//field:instruction_sets"],
)
