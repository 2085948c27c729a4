#!/usr/bin/env bash
# Fuzzes one parser under ASan and UBSan: tools/fuzz.sh TARGET [SECONDS].
# The targets are the folders of testdata/fuzz. The corpus and any finding go to .fuzz/TARGET.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
target=${1:-}
[[ -n $target && -d testdata/fuzz/$target ]] || { echo "Name one of: $(cd testdata/fuzz && echo *)" >&2; exit 2; }
# shellcheck source=tools/packages.sh
source tools/packages.sh
install_missing "${BUILD_PACKAGES[@]}" clang-19 libclang-rt-19-dev
mkdir -p ".fuzz/$target/corpus"
[[ $target != saved ]] || cp testdata/*-v1*.json .fuzz/saved/corpus
POLYDISC_FUZZ=$target ASAN_OPTIONS=detect_leaks=0 exec bazel run --config=fuzz //tools:fuzz -- \
  "$PWD/.fuzz/$target/corpus" "$PWD/testdata/fuzz/$target" -artifact_prefix="$PWD/.fuzz/$target/" \
  -max_total_time="${2:-180}" -max_len=4096 -timeout=20
