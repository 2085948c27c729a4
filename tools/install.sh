#!/usr/bin/env bash
# Installs `polydisc` and its bash completion: tools/install.sh [PREFIX], by default ~/.local.
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
prefix=${1:-$HOME/.local}
[[ $# -le 1 && $prefix != -* ]] || { echo "usage: tools/install.sh [PREFIX]" >&2; exit 2; }
completion=$("$root/tools/run.sh" completion)
mkdir -p "$prefix/bin" "$prefix/share/bash-completion/completions"
install -m 755 "$root/bazel-bin/tools/polydisc" "$prefix/bin/polydisc"
echo "$completion" >"$prefix/share/bash-completion/completions/polydisc"
echo "Installed $prefix/bin/polydisc"
[[ :$PATH: == *":$prefix/bin:"* ]] || echo "Add $prefix/bin to your PATH."
