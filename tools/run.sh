#!/usr/bin/env bash
# Builds the optimised `polydisc` and runs it in the current folder, installing what is missing.
# POLYDISC_CONFIG may name a configuration of .bazelrc.
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
# shellcheck source=tools/packages.sh
source "$root/tools/packages.sh"
install_missing "${BUILD_PACKAGES[@]}"
[[ -x "$root/bazel-bin/tools/polydisc" ]] || echo "Building polydisc. The first time takes a few minutes." >&2
# On a terminal Bazel shows its progress. A script's log gets only warnings and errors.
progress=--noshow_progress
[[ ! -t 2 ]] || progress=--show_progress
(cd "$root" && bazel build ${POLYDISC_CONFIG:+"--config=$POLYDISC_CONFIG"} \
  --ui_event_filters=-info "$progress" --show_result=0 //tools:polydisc >&2 </dev/null)
exec "$root/bazel-bin/tools/polydisc" "$@"
