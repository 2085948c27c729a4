# For Bazel 6 and earlier. Later versions read MODULE.bazel.
workspace(name = "polydisc")

load("//third_party:setup.bzl", "polydisc_setup")

polydisc_setup()
