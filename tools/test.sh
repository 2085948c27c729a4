#!/usr/bin/env bash
# Runs every test, installing what is missing. Arguments go to `bazel test`.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
# shellcheck source=tools/packages.sh
source tools/packages.sh
install_missing "${BUILD_PACKAGES[@]}" "${TEST_PACKAGES[@]}"
exec bazel test "$@" //...
