#!/usr/bin/env bash
# Runs every test, installing what is missing. Arguments go to `bazel test`.
# POLYDISC_CONFIG may name a configuration of .bazelrc.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
# shellcheck source=tools/packages.sh
source tools/packages.sh
install_missing "${BUILD_PACKAGES[@]}" "${TEST_PACKAGES[@]}"
exec bazel test ${POLYDISC_CONFIG:+"--config=$POLYDISC_CONFIG"} "$@" //...
