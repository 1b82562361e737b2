# shellcheck shell=bash disable=SC2154
# Sourced after mmdebstrap.sh.

# Copies a file of the mirror to the same path below $scratch/debian.
copy() {
    mkdir -p "$(dirname "$scratch/debian/$1")"
    /usr/lib/apt/apt-helper -qq -o "APT::Sandbox::User=$(id -un)" download-file \
        "${mirror:?this host has no Debian mirror, so set SYNOBUILD_DEBIAN_MIRROR}/$1" "$scratch/debian/$1"
}
