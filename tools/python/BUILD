load("//third_party:rules.bzl", "polydisc_binary", "polydisc_library")

# setup.py builds these, after linking the headers of its own Python and pybind11 into _build/include.
# They are manual, so `//...` leaves them out.

polydisc_library(
    name = "bindings",
    srcs = glob([
        "bindings/*.cc",
        "bindings/*.h",
    ]),
    includes = [
        "_build/include/pybind11",
        "_build/include/python",
    ],
    tags = ["manual"],
    textual_hdrs = glob(
        ["_build/include/**/*.h"],
        allow_empty = True,
    ),
    deps = [
        "//embedding:embedding_file",
        "//embedding:fit",
        "//learn:classify",
        "//learn:mean",
        "//search:equation_roots",
        "//search:everywhere",
        "//tools:pictures",
    ],
    alwayslink = True,
)

polydisc_binary(
    name = "core.so",
    # Calls stay inside the module, whatever else the interpreter has loaded.
    linkopts = ["-Wl,-Bsymbolic"],
    linkshared = True,
    tags = ["manual"],
    deps = [":bindings"],
)
