#!/bin/bash
# Compiles and links what Go and Rust build for the build machine, which must be for x86-64 as they are.
# shellcheck source=common.sh disable=SC2154
. /opt/synobuild/cross/common.sh

if [[ $toolchain == open || $(gcc -dumpmachine 2>/dev/null) == x86_64-* ]] && find_other gcc; then exec "$found" "$@"; fi

# The root is a 32-bit one, or has no compiler. What the open toolchain has for x86 runs in any root, with its own glibc.
home=/opt/synobuild/gcc/i686-linux-gnu
need native-compiler $home
libraries=$home/target/lib64
if [[ ! -d $scratch/native ]]; then
    mkdir -p $scratch
    draft=$(mktemp -d $scratch/native.XXXXXX)
    echo 'GROUP ( libc.so.6 libc_nonshared.a AS_NEEDED ( ld-linux-x86-64.so.2 ) )' >"$draft/libc.so"
    echo 'GROUP ( libm.so.6 )' >"$draft/libm.so"
    echo "GROUP ( $(compgen -G /opt/synobuild/rust/host/libgcc_s.so.1) libgcc.a )" >"$draft/libgcc_s.so"
    mv -T "$draft" $scratch/native 2>/dev/null
fi
exec $home/usr/bin/i686-linux-gnu-gcc-12 -m64 -B$home/usr/i686-linux-gnu/bin/ -B$libraries -L$scratch/native -L$libraries \
    -idirafter $home/target/include "$@" "-Wl,-dynamic-linker,$libraries/ld-linux-x86-64.so.2,-rpath,$libraries:/opt/synobuild/rust/host"
