#!/bin/bash
# Compiles and links what a language's tools build for the build machine, which must be for their own CPU.
# shellcheck source=common.sh disable=SC2154,SC2086
. /opt/synobuild/cross/common.sh

if [[ $toolchain$HOSTTYPE == "open$build_cpu" || $(gcc -dumpmachine 2>/dev/null) == "$build_cpu"-* ]] && find_other gcc; then exec "$found" "$@"; fi

# The root is for another CPU, or has no compiler. The open toolchain's runs in any root, with its own glibc.
case $build_machine in
amd64) native=i686-linux-gnu multilib=64 loader=ld-linux-x86-64.so.2 ;;
arm64) native=aarch64-linux-gnu multilib='' loader=ld-linux-aarch64.so.1 ;;
esac
home=/opt/synobuild/gcc/$native
need native-compiler $home
libraries=$home/target/lib$multilib
if [[ ! -d $scratch/native ]]; then
    mkdir -p $scratch
    draft=$(mktemp -d $scratch/native.XXXXXX)
    echo "GROUP ( libc.so.6 libc_nonshared.a AS_NEEDED ( $loader ) )" >"$draft/libc.so"
    echo 'GROUP ( libm.so.6 )' >"$draft/libm.so"
    echo "GROUP ( $(compgen -G "${native_libraries:-/none}/libgcc_s.so.1") libgcc.a )" >"$draft/libgcc_s.so"
    mv -T "$draft" $scratch/native 2>/dev/null
fi
exec $home/usr/bin/$native-gcc-12 ${multilib:+-m64} -B$home/usr/$native/bin/ -B$libraries -L$scratch/native -L$libraries \
    -idirafter $home/target/include "$@" "-Wl,-dynamic-linker,$libraries/$loader,-rpath,$libraries${native_libraries:+:$native_libraries}"
