"""Builds the module with Bazel, from the checkout that this folder is in, or from the copy of it in an sdist.

POLYDISC_CONFIG may name a configuration of .bazelrc.
"""

import os
import re
import shutil
import subprocess
import sysconfig
from pathlib import Path

import pybind11
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.command.sdist import sdist

HERE = Path(__file__).resolve().parent
ROOT = HERE / "checkout" if (HERE / "checkout").is_dir() else HERE.parent.parent

# What an sdist takes from the checkout: these files, and the C++ and the BUILD files of these folders.
TOP_FILES = [".bazelrc", "BUILD", "LICENSE", "MODULE.bazel", "WORKSPACE"]
FOLDERS = ["third_party", "field", "geometry", "functions", "embedding", "search", "learn", "tools"]


def version() -> str:
    module = ROOT / "MODULE.bazel"
    found = re.search(r'^    version = "(.*)",$', module.read_text() if module.exists() else "", re.MULTILINE)
    if found is None:
        raise SystemExit("polydisc: this folder builds only inside the whole checkout, whose C++ sources it needs")
    return found[1]


class BuildWithBazel(build_ext):  # type: ignore[misc]
    def build_extension(self, extension: Extension) -> None:
        if shutil.which("bazel") is None:
            raise SystemExit("polydisc: the build needs Bazel; docs/python.md lists the packages to install")
        # Bazel allows only headers that are the compiler's own, or inside the checkout.
        include = ROOT / "tools" / "python" / "_build" / "include"
        shutil.rmtree(include, ignore_errors=True)
        (include / "pybind11").mkdir(parents=True)
        (include / "pybind11" / "pybind11").symlink_to(Path(pybind11.get_include()) / "pybind11")
        (include / "python").symlink_to(sysconfig.get_paths()["include"])
        config = [f"--config={os.environ['POLYDISC_CONFIG']}"] if os.environ.get("POLYDISC_CONFIG") else []
        try:
            # pip may have cloned the checkout into a folder that it is about to delete.
            command = ["bazel", "--max_idle_secs=60", "build", *config, "//tools/python:core.so"]
            built = subprocess.run(command, cwd=ROOT)
        finally:
            shutil.rmtree(include)
        if built.returncode != 0:
            raise SystemExit("polydisc: Bazel failed, for the reason above")
        target = Path(self.get_ext_fullpath(extension.name))
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(ROOT / "bazel-bin" / "tools" / "python" / "core.so", target)


class SdistWithCheckout(sdist):  # type: ignore[misc]
    def make_release_tree(self, base_dir: str, files: list[str]) -> None:
        super().make_release_tree(base_dir, files)
        # tools/python holds the copy that is being made, so only its own files are taken.
        package = ROOT / "tools" / "python"
        sources = [path for folder in FOLDERS for path in (ROOT / folder).rglob("*")
                   if (path.name == "BUILD" or path.suffix in (".cc", ".h", ".bzl", ".bazel"))
                   and (package not in path.parents or path.parent in (package, package / "bindings"))]
        for path in sources + [ROOT / name for name in TOP_FILES]:
            copy = Path(base_dir) / "checkout" / path.relative_to(ROOT)
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(path, copy)


# The usual folder "build" would clash with the file BUILD where names ignore case.
setup(version=version(), ext_modules=[Extension("polydisc._core", [])],
      cmdclass={"build_ext": BuildWithBazel, "sdist": SdistWithCheckout}, options={"build": {"build_base": "_build"}})
