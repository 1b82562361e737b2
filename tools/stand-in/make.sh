#!/bin/bash
# Makes stand-ins for Synology's toolkits, in both of their layouts, from Debian's packages.
# Usage: make.sh OUTPUT_FOLDER
set -euo pipefail

here=${0%/*}
output=$1
# shellcheck source=../../src/toolchains/open/mmdebstrap.sh
. "$here/../../src/toolchains/open/mmdebstrap.sh"
install -m 644 "$here/lay-out.sh" "$here/../../docker/dpkg.cfg" "$scratch"
install -d -m 777 "$scratch/out"

# Usage: make_layout LAYOUT ARCHITECTURE PACKAGES
make_layout() {
    # shellcheck disable=SC2016
    make_root /dev/null --quiet --skip=check/qemu --architectures="$2" --dpkgopt="$scratch/dpkg.cfg" \
        --include="gcc,libc6-dev,make,gawk,xz-utils,$3" \
        --customize-hook="upload $scratch/lay-out.sh /tmp/lay-out.sh" \
        --customize-hook='chroot "$1" bash /tmp/lay-out.sh '"$1" \
        --customize-hook="sync-out /tmp/out $scratch/out"
}

echo 'Making the stand-in toolkits' >&2
# Synology's old roots are 32-bit. Where the kernel refuses such programs, only what the stand-in compiles is.
if /usr/i686-linux-gnu/lib/ld-linux.so.2 --version &>/dev/null; then
    make_layout whole i386 linux-headers-686 &
else
    make_layout whole amd64 linux-headers-amd64,gcc-multilib &
fi
whole=$!
make_layout split amd64 linux-headers-amd64,bison,ccache,file,pkgconf,python3,rsync &
split=$!
status=0
wait $whole || status=$?
wait $split || status=$?
((status == 0)) || exit $status

rm -rf "$output" "$output.new"
mkdir -p "$(dirname "$output")"
cp -r --preserve=links "$scratch/out" "$output.new"
mv "$output.new" "$output"
