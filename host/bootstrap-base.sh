#!/bin/bash
# Writes the base of the open toolchain as a tar, with mmdebstrap.
# Usage: bootstrap-base.sh RECIPE_FOLDER OUTPUT.tar
set -euo pipefail

recipe=$1
output=$2
suite=bookworm

# The host's own Debian mirror, when it has one: it is known to be reachable.
host_mirror() {
    apt-get update --print-uris 2>/dev/null |
        sed -n "s|^'\\(.*/debian\\)/dists/[a-z]*/InRelease'.*|\\1|p" | sed -n 1p
}

mirror=${SYNOBUILD_DEBIAN_MIRROR:-$(host_mirror || true)}
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
chmod 755 "$scratch"

# Without root, mmdebstrap works under another user id, which may not be able to read the recipe where it is.
install -m 644 "$recipe/dpkg.cfg" "$recipe/prepare-root.sh" "$scratch"
bash "${0%/*}/apt-options.sh" >"$scratch/apt.conf"
chmod 644 "$scratch/apt.conf"

keyring=()
if [ -r /usr/share/keyrings/debian-archive-keyring.gpg ]; then
    keyring=(--keyring=/usr/share/keyrings/debian-archive-keyring.gpg)
fi

# The hooks' "$1" is mmdebstrap's: the new root. The host's apt options may hold a proxy password, so they do not stay.
# shellcheck disable=SC2016
mmdebstrap --variant=essential --architectures=amd64 --format=tar --skip=output/dev \
    --include="$(paste -sd, "$recipe/packages.txt")" "${keyring[@]}" \
    --aptopt="$scratch/apt.conf" --dpkgopt="$scratch/dpkg.cfg" \
    --customize-hook="upload $scratch/prepare-root.sh /tmp/prepare-root.sh" \
    --customize-hook='chroot "$1" bash /tmp/prepare-root.sh' \
    --customize-hook='rm -f "$1/tmp/prepare-root.sh" "$1/etc/apt/apt.conf.d/99mmdebstrap"' \
    "$suite" - ${mirror:+"$mirror"} >"$output"
