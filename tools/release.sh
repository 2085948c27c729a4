#!/usr/bin/env bash
# Writes polydisc-VERSION.tar.gz from the last commit, and prints its SHA-256: tools/release.sh [FOLDER [zip]].
set -euo pipefail
folder=$(cd "${1:-.}" && pwd)
cd "$(dirname "${BASH_SOURCE[0]}")/.."
name=polydisc-$(sed -n 's/^    version = "\(.*\)",$/\1/p' MODULE.bazel)
archive=$folder/$name.${2:-tar.gz}
git archive --format="${2:-tar.gz}" --prefix="$name/" --output="$archive" HEAD
sha256sum "$archive"
