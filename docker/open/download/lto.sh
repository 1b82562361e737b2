#!/bin/bash
# Unpacks the program for -flto, which gcc.sh leaves out, over its stub. Usage: lto.sh TRIPLE PACKAGE
# shellcheck source=debian.sh
. "${0%/*}/debian.sh"

host=/opt/synobuild/gcc/$1/host program=/opt/synobuild/on-demand/lto-$1/lto1
use_release "$DEBIAN_BASE"
unpack $work/root patchelf "$2"
mv $work/root/usr/lib/gcc*/"$1"/12/lto1 "$program"
$work/root/usr/bin/patchelf --set-interpreter "$host"/ld-linux-* "$program"
$work/root/usr/bin/patchelf --force-rpath --set-rpath "$host" "$program"
