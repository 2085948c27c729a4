# shellcheck shell=bash
# The Debian packages that the project needs, and how to install the missing ones. Source this file.

# shellcheck disable=SC2034
{
  BUILD_PACKAGES=(g++ pkg-config libabsl-dev libflint-dev libhwy-dev libcli11-dev nlohmann-json3-dev
    libeigen3-dev libicu-dev zlib1g-dev)
  TEST_PACKAGES=(libgtest-dev librapidcheck-dev libbenchmark-dev wordnet-base)
  PYTHON_PACKAGES=(python3-dev python3-venv python3-pybind11 python3-setuptools python3-wheel python3-sklearn)
}

# A Bazel that is already on the PATH is left alone.
command -v bazel >/dev/null || BUILD_PACKAGES+=(bazel-bootstrap)

# Installs those of the named packages that are missing. Writes to stderr only.
install_missing() {
  if ! command -v dpkg-query >/dev/null; then
    echo "This is not Debian. Assuming that the equivalents of these are installed: $*" >&2
    return 0
  fi
  local package missing=() as_root=()
  for package in "$@"; do
    [[ "$(dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null | head -n 1)" == installed ]] ||
      missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0
  echo "Installing missing Debian packages: ${missing[*]}" >&2
  if ((EUID != 0)); then
    if ! command -v sudo >/dev/null; then
      echo "That needs root, and sudo is missing. As root, run:" >&2
      echo "  apt-get install --no-install-recommends ${missing[*]}" >&2
      return 1
    fi
    as_root=(sudo)
  fi
  "${as_root[@]}" apt-get update -qq >&2 </dev/null
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2 </dev/null
}
