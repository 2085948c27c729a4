#!/usr/bin/env bash
# Writes polydisc-VERSION.tar.gz from the last commit, and prints its SHA-256: tools/release.sh [FOLDER].
set -euo pipefail
folder=$(cd "${1:-.}" && pwd)
cd "$(dirname "${BASH_SOURCE[0]}")/.."
name=polydisc-$(sed -n 's/^    version = "\(.*\)",$/\1/p' MODULE.bazel)
git archive --prefix="$name/" --output="$folder/$name.tar.gz" HEAD
sha256sum "$folder/$name.tar.gz"
