# shellcheck shell=bash
# Sourced by the scripts that take packages from Debian. DEBIAN_BASE names the suite.

# The host's own Debian mirror, when it has one: it is known to be reachable.
host_mirror() {
    apt-get update --print-uris 2>/dev/null |
        sed -n "s|^'\\(.*/debian\\)/dists/[a-z]*/InRelease'.*|\\1|p" | sed -n 1p
}

mirror=${SYNOBUILD_DEBIAN_MIRROR:-$(host_mirror || true)}
keyring=/usr/share/keyrings/debian-archive-keyring.gpg
[ -r $keyring ] || keyring=

# Without root, mmdebstrap works under another user id, which may not be able to read a recipe where it is.
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
chmod 755 "$scratch"
bash "${BASH_SOURCE[0]%/*}/../apt-options.sh" >"$scratch/apt.conf"
chmod 644 "$scratch/apt.conf"

# Usage: make_root TARGET MMDEBSTRAP_OPTION...
make_root() {
    # The hook's "$1" is mmdebstrap's: the new root. The host's apt options may hold a proxy password.
    # shellcheck disable=SC2016
    mmdebstrap --variant=essential ${keyring:+--keyring=$keyring} --aptopt="$scratch/apt.conf" \
        --customize-hook='rm -f "$1/etc/apt/apt.conf.d/99mmdebstrap"' "${@:2}" "${DEBIAN_BASE:?}" "$1" ${mirror:+"$mirror"}
}
