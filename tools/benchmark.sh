#!/usr/bin/env bash
# Measures every figure of docs/performance.md, installing what is missing. Takes about twenty minutes.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
# shellcheck source=tools/packages.sh
source tools/packages.sh
install_missing "${BUILD_PACKAGES[@]}" "${TEST_PACKAGES[@]}" pari-gp toulbar2 time \
  r-cran-ape r-cran-nlme python3-gensim "${PYTHON_PACKAGES[@]}"
bazel build //tools:benchmarks //tools:polydisc
bazel-bin/tools/benchmarks --benchmark_repetitions=3 --benchmark_enable_random_interleaving --benchmark_report_aggregates_only |
  grep -E '_median|, ratio ' | sort
/usr/bin/python3 tools/compare_sums.py bazel-bin/tools/polydisc
# Debian's own Python is the one that sees the packages above.
venv=$(mktemp -d)
trap 'rm -rf "$venv"' EXIT
/usr/bin/python3 -m venv --system-site-packages "$venv"
"$venv/bin/pip" install --quiet --no-build-isolation --no-index ./tools/python
"$venv/bin/python" tools/compare.py bazel-bin/tools
