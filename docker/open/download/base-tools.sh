#!/bin/bash
# Copies the base's CMake, Python and pkgconf into /opt/synobuild/base-tools, for roots that lack them.
# shellcheck source=debian.sh
. "${0%/*}/debian.sh"
# shellcheck source=carry.sh
. "$here/carry.sh"

home=/opt/synobuild/base-tools
use_release "$DEBIAN_BASE"
fetch_patchelf
mkdir -p $home/{bin,lib,share}
cmake=/opt/synobuild/on-demand/cmake/usr
cp -L $cmake/bin/{cmake,ctest,cpack} /usr/bin/{python3,pkgconf} $home/bin
cp -r $cmake/share/cmake-3* $home/share
cp -r /usr/lib/python3.11 $home/lib
carry $home/host "/usr/lib/$HOSTTYPE-linux-gnu" $home/bin/*
# Python's own modules load more.
ldd $home/lib/python3.11/lib-dynload/*.so | awk '$2 == "=>" { print $3 }' | sort -u | xargs cp -nL -t $home/host
