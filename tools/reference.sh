#!/usr/bin/env bash
# Makes the reference from the public headers and the Python docstrings: tools/reference.sh FOLDER.
set -euo pipefail
[[ $# == 1 && $1 != -* ]] || { echo "usage: tools/reference.sh FOLDER" >&2; exit 2; }
mkdir -p "$1"
out=$(cd "$1" && pwd)
cd "$(dirname "${BASH_SOURCE[0]}")/.."
# shellcheck source=tools/packages.sh
source tools/packages.sh
install_missing doxygen python3-sphinx python3-sklearn

POLYDISC_REFERENCE=$out doxygen tools/reference/Doxyfile
/usr/bin/python3 -B -m sphinx -q -W -E -d "$out/.doctrees" tools/reference "$out/python"
echo "Wrote $out/cpp/index.html and $out/python/index.html"
