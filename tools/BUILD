load("//third_party:rules.bzl", "polydisc_binary", "polydisc_library", "polydisc_test")

PUBLIC = ["//visibility:public"]

polydisc_binary(
    name = "polydisc",
    srcs = ["polydisc.cc"],
    visibility = PUBLIC,
    deps = [
        ":command_line",
        ":commands",
        "@polydisc_system//:static_abseil",
    ],
)

polydisc_binary(
    name = "verify",
    testonly = True,
    srcs = ["verify.cc"],
    visibility = PUBLIC,
    deps = [
        ":command_line",
        "//embedding:embedding_theory",
        "//field:field_theory",
        "//functions:function_theory",
        "//geometry:geometry_theory",
        "//learn:learning_theory",
        "//search:search_theory",
    ],
)

polydisc_library(
    name = "command",
    deps = [
        "//field:rational",
        "//field:text",
    ],
)

polydisc_library(
    name = "command_line",
    deps = [
        ":command",
        ":out_of_memory",
        ":terminal",
        "@polydisc_system//:cli11",
    ],
)

polydisc_library(
    name = "out_of_memory",
    deps = ["//field:flint"],
)

polydisc_library(
    name = "shard",
    deps = ["//field"],
)

polydisc_library(
    name = "terminal",
    deps = ["//field:files"],
)

polydisc_library(
    name = "markup",
    deps = ["//field:rational"],
)

polydisc_library(
    name = "watchdog",
    deps = [
        ":out_of_memory",
        "//search:budget",
    ],
)

polydisc_library(
    name = "checkpoint_options",
    deps = [
        ":command",
        ":shard",
        ":terminal",
        "//search:checkpoint",
    ],
)

polydisc_library(
    name = "search_options",
    deps = [
        ":command",
        ":text_options",
        ":terminal",
        ":watchdog",
        "//field:saved_file",
        "//functions:parse",
        "//geometry:parse",
        "//search:minimize",
    ],
)

polydisc_library(
    name = "text_options",
    deps = [
        ":command",
        "//field:files",
        "//field:table",
    ],
)

polydisc_library(
    name = "report_json",
    deps = [
        ":terminal",
        "//field:saved_file",
        "//geometry:polydisc",
    ],
)

polydisc_library(
    name = "tree_options",
    deps = [
        ":command",
        ":report_json",
        ":terminal",
        ":text_options",
        "//embedding:embedding_file",
    ],
)

polydisc_library(
    name = "table_options",
    deps = [
        ":markup",
        ":tree_options",
        "//learn:missing_values",
    ],
)

polydisc_library(
    name = "feature_options",
    deps = [
        ":search_options",
        ":table_options",
        "//learn:features",
        "//learn:trait_model",
    ],
)

polydisc_library(
    name = "model_option",
    deps = [
        ":search_options",
        ":table_options",
        "//field:first_numbers",
        "//learn:regression",
    ],
)

polydisc_library(
    name = "svg",
    deps = [":markup"],
)

polydisc_library(
    name = "charts",
    deps = [
        ":svg",
        "//field",
    ],
)

polydisc_library(
    name = "tree_picture",
    deps = [
        ":svg",
        "//field",
    ],
)

polydisc_library(
    name = "pictures",
    visibility = ["//tools/python:__pkg__"],
    deps = [
        ":tree_picture",
        "//embedding",
        "//geometry:children",
        "//geometry:convex_hull",
        "//geometry:geodesic",
        "//learn:model",
        "//search:minimize",
    ],
)

polydisc_library(
    name = "problem_families",
    deps = [
        "//field:random",
        "//learn:threshold_classifier",
    ],
)

polydisc_library(
    name = "experiment",
    deps = [
        ":problem_families",
        "//geometry:children",
    ],
)

polydisc_library(
    name = "experiment_summary",
    srcs = ["experiment/experiment_file.cc"],
    test_deps = [":shell_testing"],
    deps = [
        ":experiment",
        ":markup",
        ":report_json",
    ],
)

polydisc_library(
    name = "commands",
    srcs = [
        "cli/ancestors_command.cc",
        "cli/classify_command.cc",
        "cli/classify_report.cc",
        "cli/classify_report.h",
        "cli/embed_command.cc",
        "cli/experiment_command.cc",
        "cli/field_command.cc",
        "cli/mean_command.cc",
        "cli/objective_commands.cc",
        "cli/plot_command.cc",
        "cli/predict_command.cc",
        "cli/query_commands.cc",
        "cli/regress_command.cc",
        "cli/regress_report.cc",
        "cli/regress_report.h",
        "cli/roots_command.cc",
        "cli/solve_command.cc",
    ],
    test_deps = [":shell_testing"],
    deps = [
        ":charts",
        ":checkpoint_options",
        ":experiment_summary",
        ":feature_options",
        ":model_option",
        ":pictures",
        ":shard",
        "//embedding:fit",
        "//embedding:shortest_paths",
        "//embedding:write_newick",
        "//field:workers",
        "//functions:pari",
        "//learn:classify",
        "//learn:mean",
        "//search:budget",
        "//search:equation_roots",
        "//search:everywhere",
    ],
)

polydisc_binary(
    name = "benchmarks",
    testonly = True,
    srcs = glob([
        "benchmarks/*.cc",
        "benchmarks/*.h",
    ]),
    visibility = PUBLIC,
    deps = [
        ":experiment",
        "//embedding:embed",
        "//embedding:embedding_file",
        "//embedding:read_tree",
        "//field:files",
        "//field:flint",
        "//field:workers",
        "//functions:affine_step",
        "//functions:evaluator",
        "//functions:parse",
        "//learn:data_table",
        "//learn:mean",
        "//learn:trait_model",
        "//search:affine_solver",
        "//search:annealer",
        "//search:consensus",
        "//search:roots",
        "//search:sweep",
        "//search:word_sum",
        "@polydisc_system//:benchmark",
    ],
)

polydisc_library(
    name = "fuzz_targets",
    testonly = True,
    test_data = ["//:testdata"],
    deps = [
        ":experiment_summary",
        "//embedding:embedding_file",
        "//embedding:embedding_json",
        "//learn:model",
    ],
)

# Needs clang: see tools/fuzz.sh.
polydisc_binary(
    name = "fuzz",
    testonly = True,
    srcs = ["fuzz/fuzz.cc"],
    linkopts = ["-fsanitize=fuzzer"],
    tags = ["manual"],
    deps = [":fuzz_targets"],
)

polydisc_library(
    name = "shell_testing",
    testonly = True,
    data = [
        ":polydisc",
        "//:testdata",
    ],
    deps = ["//field:files"],
)

polydisc_test(
    name = "flags_test",
    srcs = ["cli/flags_test.cc"],
    deps = [
        ":commands",
        ":shell_testing",
    ],
)

polydisc_test(
    name = "defaults_test",
    srcs = ["cli/defaults_test.cc"],
    deps = [":shell_testing"],
)

polydisc_test(
    name = "saving_test",
    srcs = ["cli/saving_test.cc"],
    deps = [":shell_testing"],
)

polydisc_test(
    name = "docs_test",
    srcs = ["cli/docs_test.cc"],
    data = [
        ":verify",
        "//:docs",
        "//embedding:example",
        "//field:example",
        "//functions:example",
        "//geometry:example",
        "//learn:example",
        "//search:example",
    ],
    deps = [":shell_testing"],
)
