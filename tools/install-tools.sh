#!/bin/bash
# Installs those Debian packages of a set that are missing.
# Usage: install-tools.sh build|test
set -euo pipefail

packages=(bubblewrap debian-archive-keyring mmdebstrap uidmap xz-utils)
if [[ $1 == test ]]; then
    packages+=(iproute2 libwrap0 openssh-client openssl podman procps zip zsh)
    packages+=(binutils-multiarch chromium docker.io gcc libc6-dev graphviz git gnupg kmod python3 python3-pyflakes qemu-user shellcheck {libc6,libgcc-s1}-{arm64,armel,armhf,i386,powerpc}-cross)
fi

# A build needs none of them where a mirror is known.
if [[ $1 == build ]] && { [[ ${SYNOBUILD_DEBIAN_MIRROR-} ]] || grep -qsx ID=debian /etc/os-release; }; then exit 0; fi

if ! command -v apt-get >/dev/null; then
    [[ $1 == build ]] || echo "This is not Debian or Ubuntu, so nothing is installed. The tests need: ${packages[*]}" >&2
    exit 0
fi

missing=()
for package in "${packages[@]}"; do
    [[ $(dpkg-query -W -f '${Status}' "$package" 2>/dev/null) == *' installed' ]] || missing+=("$package")
done
((${#missing[@]} > 0)) || exit 0

as_root=(env DEBIAN_FRONTEND=noninteractive)
((EUID == 0)) || as_root=(sudo "${as_root[@]}")
if [[ $1 == build ]] && ((EUID != 0)) && ! command -v sudo >/dev/null; then exit 0; fi
echo "Installing ${missing[*]}" >&2
# A third party's broken source should not stop us, and the install fails if the lists will not do.
"${as_root[@]}" apt-get update -qq || true
"${as_root[@]}" apt-get install -y -qq --no-install-recommends --no-remove "${missing[@]}" >/dev/null
