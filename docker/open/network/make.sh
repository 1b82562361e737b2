#!/bin/bash
# Compiles watch.c, statically so that it runs in a project's own image too. Usage: make.sh OUTPUT PACKAGE...
# The base's gcc is fetched only on demand, and its driver comes with 60 MB that this does not need. So it runs the three stages itself.
# shellcheck source=../download/debian.sh
. "${0%/*}/../download/debian.sh"

own=$HOSTTYPE-linux-gnu
gcc=$work/root/usr/lib/gcc/$own/12 libc=/usr/lib/$own
use_release "$DEBIAN_BASE"
unpack $work/root "${@:2}"
mkdir -p "${1%/*}"
cd $work
"$gcc/cc1" -quiet -Os -D_GNU_SOURCE -imultiarch "$own" -isystem "$gcc/include" "${0%/*}/watch.c" -o watch.s
as watch.s -o watch.o
ld -static -s -o "$1" "$libc"/crt{1,i}.o "$gcc/crtbeginT.o" watch.o \
    --start-group "$gcc"/libgcc{,_eh}.a "$libc/libc.a" --end-group "$gcc/crtend.o" "$libc/crtn.o"
