#!/usr/bin/env bash
# Builds and runs a small project in the given folder that depends on this checkout: once through a
# git URL, and once through a release archive.
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
mkdir -p "$1/polydisc" "$1/user"
cd "$1"
work=$PWD

tar -C "$root" --exclude=./.git --exclude='./bazel-*' --exclude=./.fuzz -c . | tar -C polydisc -x --no-same-owner
git -C polydisc init -q
git -C polydisc add -A
git -C polydisc -c user.name=ci -c user.email=ci@example.invalid commit -q -m Snapshot
read -r sha256 archive < <(polydisc/tools/release.sh "$work")

cd user
cat >BUILD <<'END'
load("@rules_cc//cc:defs.bzl", "cc_binary")

cc_binary(name = "join", srcs = ["join.cc"], deps = ["@polydisc//geometry:disc"])
END
cat >join.cc <<'END'
#include <iostream>

#include "geometry/disc.h"

int main() {
  const polydisc::Field field = *polydisc::PadicField::Create(2);
  const auto point = [&](int x) { return polydisc::Disc::Point(field, field.FromRational(x)); };
  std::cout << Join(point(3), point(11));
}
END
echo "build --cxxopt=-std=c++20 --nosandbox_debug --noshow_progress --disk_cache=$work/cache" >.bazelrc
trap 'bazel clean --expunge; bazel shutdown' EXIT

try() {
  printf '%s\n' "load(\"@bazel_tools//tools/build_defs/repo:$1.bzl\", \"$2\")" "$2(name = \"polydisc\", $3)" \
    'load("@polydisc//third_party:setup.bzl", "polydisc_setup")' 'polydisc_setup()' >WORKSPACE
  [[ $(bazel run //:join) == 'B(3,3)' ]]
  # Neither our warnings, nor the tools, nor the test libraries reach it.
  bazel aquery 'deps(//:join)' >actions.txt
  grep -q geometry/disc.cc actions.txt
  if grep -E -e '-W(extra|shadow|error)|gtest|rapidcheck|benchmark|polydisc/tools/' actions.txt; then return 1; fi
}

try git git_repository "remote = \"file://$work/polydisc\", commit = \"$(git -C ../polydisc rev-parse HEAD)\""
try http http_archive "urls = [\"file://$archive\"], sha256 = \"$sha256\", strip_prefix = \"$(basename "$archive" .tar.gz)\""
