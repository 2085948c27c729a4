#!/usr/bin/env bash
# Builds and runs a small project in the given folder that depends on this checkout, in each way that
# docs/library.md describes. It has a MODULE.bazel from Bazel 7 on, and otherwise a WORKSPACE.
# The checkout's own command must be built already. A second argument, zip, changes the format of the archive.
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
format=${2:-tar.gz}
mkdir -p "$1/polydisc" "$1/user"
cd "$1"
work=$PWD

tar -C "$root" --exclude=./.git --exclude='./bazel-*' --exclude=./.fuzz -c . | tar -C polydisc -x --no-same-owner
git -C polydisc init -q
git -C polydisc add -A
git -C polydisc -c user.name=ci -c user.email=ci@example.invalid commit -q -m Snapshot
read -r sha256 archive < <(polydisc/tools/release.sh "$work" "$format")
from_git="remote = 'file://$work/polydisc', commit = '$(git -C polydisc rev-parse HEAD)'"
from_archive="urls = ['file://$archive'], strip_prefix = '$(basename "$archive" ".$format")'"

# The project's own Abseil and Highway. They wrap the system's, and mark what is compiled with them.
mkdir -p abseil highway
touch abseil/WORKSPACE highway/WORKSPACE
echo "module(name = 'abseil-cpp', compatibility_level = 1)" >abseil/MODULE.bazel
echo "module(name = 'highway')" >highway/MODULE.bazel
wrap() { echo "cc_library(name = '$1', defines = ['$2'], linkopts = '$3'.split(' ')[:-1], visibility = ['//visibility:public'])"; }
grep -o 'absl/[a-z]*:[a-z_]*' polydisc/third_party/libraries.bzl | while IFS=: read -r package name; do
  mkdir -p "abseil/$package"
  wrap "$name" OWN_ABSEIL "$(pkg-config --libs "absl_$name" | xargs -r printf '%s ')" >>"abseil/$package/BUILD"
done
wrap hwy OWN_HIGHWAY '-lhwy ' >highway/BUILD

# FLINT outside /usr, as Homebrew, conda or Spack would have it.
mkdir -p prefix/include prefix/lib later
cp -rL /usr/include/flint prefix/include
cp -a "$(dirname "$(g++ -print-file-name=libflint.so)")"/libflint.so* prefix/lib

cd user
cat >BUILD <<'END'
cc_binary(name = "join", srcs = ["join.cc"], deps = ["@polydisc//geometry:disc"])

cc_binary(name = "fit", srcs = ["fit.cc"], deps = ["@polydisc//learn:model"])

cc_library(name = "search", deps = ["@polydisc//search:minimize"])

cc_library(name = "internal", deps = ["@polydisc//search:budget"])

# As if its headers were those of another Abseil than the library has.
cc_binary(name = "mixed", srcs = ["join.cc"], local_defines = ["MIXED"], deps = ["@polydisc//geometry:disc"])
END
cat >join.cc <<'END'
#include <iostream>

#ifdef MIXED
#include "absl/status/statusor.h"
#undef ABSL_LTS_RELEASE_VERSION
#endif
#include "geometry/disc.h"

int main() {
  const polydisc::Field field = *polydisc::PadicField::Create(2);
  const auto point = [&](int x) { return polydisc::Disc::Point(field, field.FromRational(x)); };
  std::cout << Join(point(3), point(11));
}
END
cat >fit.cc <<'END'
#include "learn/model.h"

int main(int, char** argv) {
  using namespace polydisc;
  const Field field = PadicField::Create(3).value();
  const DataTable table = DataTable::Read(argv[1]).value();
  const std::vector<int> y = table.Columns({"y"}).value();
  const std::vector<int> x = table.OtherColumns(y).value();
  const Regression fit = Regress(field, table.Elements(field, x).value(), table.Elements(field, y).value()).value();
  return Model::OfRegression({table.Names(x), table.Names(y)}, fit).value().Save(argv[2]).ok() ? 0 : 1;
}
END
echo "build --cxxopt=-std=c++20 --nosandbox_debug --noshow_progress --disk_cache=$work/cache" >.bazelrc
trap 'bazel clean --expunge; bazel shutdown' EXIT

runs() { [[ $(bazel run //:join) == 'B(3,3)' ]]; }

# compiles FILE WORD: the command that compiles a source of the library has the word in it.
compiles() {
  bazel aquery "${@:3}" "mnemonic(CppCompile, inputs('.*/$1', deps(//:search)))" >actions.txt
  grep -q -e "$2" actions.txt
}

# refuses TARGET WORDS: the build fails, and says why.
refuses() {
  if bazel build "$1" 2>errors.txt; then return 1; fi
  grep -q "$2" errors.txt || { cat errors.txt >&2; return 1; }
}

# Each function below writes the project's file. `depend SOURCE` takes the system's libraries.
if [[ $(bazel --version) =~ ^bazel\ ([7-9]|[1-9][0-9])\. ]]; then
  module() {
    printf '%s\n' "bazel_dep(name = 'polydisc', version = '0.1.0')" \
      "libraries = use_extension('@polydisc//third_party:extensions.bzl', 'libraries')" "$@" >MODULE.bazel
  }
  by_git="git_override(module_name = 'polydisc', $from_git)"
  by_archive="archive_override(module_name = 'polydisc', $from_archive)"
  system_abseil=("libraries.system(name = 'abseil')"
    "archive_override(module_name = 'abseil-cpp', ${from_archive%\'}/third_party/no_abseil')")
  with_git() { module "$by_git" "${system_abseil[@]}"; }
  with_archive() { module "$by_archive" "${system_abseil[@]}"; }
  with_flint_in() { module "$by_archive" "${system_abseil[@]}" "libraries.system(name = 'flint', prefix = '$1')"; }
  with_own_modules() {
    module "$by_archive" "bazel_dep(name = 'abseil-cpp')" "bazel_dep(name = 'highway')" \
      "local_path_override(module_name = 'abseil-cpp', path = '../abseil')" \
      "local_path_override(module_name = 'highway', path = '../highway')" \
      "libraries.module(name = 'highway', targets = ['@highway//:hwy'])"
  }
else
  workspace() {
    printf '%s\n' "load('@bazel_tools//tools/build_defs/repo:git.bzl', 'git_repository')" \
      "load('@bazel_tools//tools/build_defs/repo:http.bzl', 'http_archive')" "${@:2}" \
      "load('@polydisc//third_party:setup.bzl', 'polydisc_setup')" "polydisc_setup($1)" >WORKSPACE
  }
  by_archive="http_archive(name = 'polydisc', sha256 = '$sha256', $from_archive)"
  with_git() { workspace '' "git_repository(name = 'polydisc', $from_git)"; }
  with_archive() { workspace '' "$by_archive"; }
  with_flint_in() { workspace "prefixes = {'flint': '$1'}" "$by_archive"; }
  with_own_modules() {
    workspace "modules = {'highway': ['@highway//:hwy']}" "$by_archive" \
      "local_repository(name = 'com_google_absl', path = '../abseil')" \
      "local_repository(name = 'highway', path = '../highway')"
  }
fi

for source in with_git with_archive; do
  $source
  runs
  # Neither our warnings, nor the tools, nor the test libraries reach it.
  bazel aquery 'deps(//:join)' >actions.txt
  grep -q geometry/disc.cc actions.txt
  if grep -E -e '-W(extra|shadow|error)|gtest|rapidcheck|benchmark|polydisc[~+]?/tools/' actions.txt; then exit 1; fi
done

# Its program reads a table, fits a model and saves it, and the command line predicts from that file.
bazel run //:fit -- "$root/testdata/rows.csv" "$work/plane.json"
[[ $(printf 'u,v\n100,1\n' | "$root/bazel-bin/tools/polydisc" predict "$work/plane.json" -) == *100,1,152 ]]

refuses //:internal 'not visible'
refuses //:mixed PolydiscMustBeBuiltWithYourAbseil
compiles rational.cc include/flint "--repo_env=POLYDISC_PREFIX=$work/prefix"

# A library that is installed after a build has failed is found by the next one.
with_flint_in "$work/later"
refuses //:join 'Polydisc needs FLINT'
cp -a "$work/prefix/." "$work/later"
runs
ldd bazel-bin/join | grep -q "$work/later/lib/libflint"

with_own_modules
runs
compiles disc.cc OWN_ABSEIL
compiles affine_step.cc OWN_HIGHWAY
