#!/usr/bin/env bash
# Types the README's two commands, in each order, as if no library were installed: .ci/first_use.sh FOLDER.
#
# A machine that has every package hides two faults: a package that a script forgets to install, and a
# Bazel that remembers a library as missing. So here a copy of the checkout looks for libraries in one
# folder alone, which starts empty. A stand-in for apt-get links the real packages' files into it.
# Bazel only plans each build, which is when it looks for libraries. Those must really be installed.
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
mkdir -p "$1/checkout" "$1/bin"
cd "$1"
export FIRST_USE=$PWD
REAL_BAZEL=$(command -v bazel)
export REAL_BAZEL
tar -C "$root" --exclude=./.git --exclude='./bazel-*' --exclude=./.fuzz --exclude=./user.bazelrc -c . | tar -C checkout -x

cat >bin/dpkg-query <<'END'
#!/usr/bin/env bash
[[ ! -e $FIRST_USE/system/${*: -1} ]] || echo installed
END
cat >bin/apt-get <<'END'
#!/usr/bin/env bash
cd "$FIRST_USE/system"
query() { /usr/bin/dpkg-query "$@" 2>/dev/null; }
install() {
  [[ ! -e $1 ]] || return 0
  touch "$1"
  query -L "$1" | grep -E '^/usr/include/([^/]*-linux-gnu/)?[^/]+$' | xargs -r ln -sf -t include
  query -L "$1" | grep -E '\.pc$' | xargs -r ln -sf -t lib/pkgconfig
  for needed in $(query -W -f '${Depends}' "$1" | grep -oE '[a-z0-9.+-]+-dev'); do install "$needed"; done
}
for package in "${@:2}"; do
  [[ $package == -* ]] || install "$package"
done
END
cat >bin/bazel <<'END'
#!/usr/bin/env bash
exec "$REAL_BAZEL" build --nobuild --noshow_progress "${@:2}"
END
printf '#!/bin/sh\nexec "$@"\n' >bin/sudo
chmod +x bin/*

cd checkout
prefixes=$(sed -n "s|^    \"\([a-z0-9_]*\)\": _library(.*|'\1': '$FIRST_USE/system', |p" third_party/libraries.bzl | tr -d '\n')
sed -i "s|^polydisc_setup()|polydisc_setup(prefixes = {$prefixes})|" WORKSPACE
# Nothing is compiled, so the command that tools/run.sh ends in is a stand-in too.
mkdir -p bazel-bin/tools
ln -s /bin/true bazel-bin/tools/polydisc
echo 'build --symlink_prefix=/' >user.bazelrc
trap '"$REAL_BAZEL" clean --expunge' EXIT

for order in 'run test' 'test run'; do
  "$REAL_BAZEL" shutdown
  rm -rf ../system
  mkdir -p ../system/include ../system/lib/pkgconfig
  if ../bin/bazel build //tools:polydisc 2>../errors.txt; then exit 1; fi
  grep -q 'Polydisc needs' ../errors.txt
  for command in $order; do PATH=$FIRST_USE/bin:$PATH "tools/$command.sh"; done
done
