# shellcheck shell=bash
# Runs commands in other Debians, each in a folder of its own. Source this file as root, at the top
# of the checkout, with ROOTS naming a folder for them. They are kept, so a second run is quick.

# The package source that this machine uses.
debian_mirror() {
  # shellcheck disable=SC2016
  apt-get indextargets --format '$(REPO_URI)' 'Origin: Debian' 'Label: Debian' | head -n 1
}

# make_root NAME SUITE
make_root() {
  local root=$ROOTS/$1
  [[ ! -e $root/.complete ]] || return 0
  mkdir -p "$root"
  debootstrap --variant=minbase --include=git,ca-certificates "$2" "$root" "$(debian_mirror)" >"$root.log" 2>&1 ||
    { tail "$root.log" >&2; return 1; }
  cp /etc/hosts "$root/etc/hosts"
  # A mirror that is a snapshot needs the same settings for dates there as it has here.
  apt-config dump Acquire::Check-Valid-Until Acquire::Check-Date >"$root/etc/apt/apt.conf.d/90dates"
  # Installing a package must not start its daemon.
  printf '#!/bin/sh\nexit 101\n' >"$root/usr/sbin/policy-rc.d"
  chmod +x "$root/usr/sbin/policy-rc.d"
  touch "$root/.complete"
}

# in_root NAME SCRIPT runs the script in a fresh copy of the checkout. There, /exchange is a folder
# that all the roots share. The mounts and every process that the script starts end with it.
in_root() {
  local root=$ROOTS/$1
  rm -rf "$root/checkout"
  mkdir -p "$root/checkout" "$root/exchange" "$ROOTS/exchange"
  tar --exclude=./.git --exclude='./bazel-*' --exclude=./.fuzz --exclude=./user.bazelrc -c . | tar -x -C "$root/checkout"
  # shellcheck disable=SC2016
  unshare --mount --pid --fork --kill-child bash -ec '
    mount --rbind "$1" "$1"
    mount -t proc proc "$1/proc"
    mount --rbind /dev "$1/dev"
    mount --rbind /sys "$1/sys"
    mount --bind "$2" "$1/exchange"
    exec chroot "$1" env -i HOME=/root PATH=/usr/sbin:/usr/bin LANG=C.UTF-8 \
      bash -c "cd /checkout && (set -euo pipefail; $3)"' in_root "$root" "$ROOTS/exchange" "$2"
}
