#!/usr/bin/env bash
# Installs the Python package into a new venv in the given folder, and runs its tests and the examples of
# docs/python.md from outside the checkout: .ci/python.sh FOLDER [git|sdist]. It installs from the package's folder,
# and then from a wheel. With `git` or `sdist` it installs from that instead, which compiles everything again.
# The checkout's own command must be built already. pytest's report goes to FOLDER/tests.xml.
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
# shellcheck source=tools/packages.sh
source "$root/tools/packages.sh"
install_missing "${BUILD_PACKAGES[@]}" "${PYTHON_PACKAGES[@]}" python3-{pandas,networkx,pytest} git
mkdir -p "$1"
cd "$1"

# Debian's own Python is the one that sees those packages.
/usr/bin/python3 -m venv --system-site-packages venv
pip() { venv/bin/python -m pip "$1" --quiet --no-build-isolation --no-index --no-cache-dir "${@:2}"; }

work=$PWD
(cd "$root/tools/python" && "$work/venv/bin/python" -c 'import sys, setuptools.build_meta as backend
backend.build_sdist(sys.argv[1])' "$work/sdist" >/dev/null)

if [[ ${2:-} == git ]]; then
  pip install "git+file://$root#subdirectory=tools/python"
elif [[ ${2:-} == sdist ]]; then
  pip install sdist/*.tar.gz
else
  pip install "$root/tools/python"
  venv/bin/python -c 'import polydisc; assert polydisc.evaluate("|x|", "Q_2", 1) == 1'
  pip wheel --no-deps --wheel-dir wheels "$root/tools/python"
  pip install --force-reinstall --no-deps wheels/*.whl
  # Short of compiling it, the sdist must hold each file that the module is built from.
  tar -xf sdist/*.tar.gz --strip-components=1 -C sdist
  (cd "$root" && bazel query --noshow_progress --noimplicit_deps --output=label \
    'filter("^//", kind("source file", deps(//tools/python:core.so)) + buildfiles(deps(//tools/python:core.so)))') |
    sed 's|^//||; s|:|/|' | (cd sdist/checkout && xargs -I '{}' ls './{}' >/dev/null)
fi
venv/bin/python -m pytest --quiet -p no:cacheprovider --junitxml tests.xml "$root/tools/python/tests"
