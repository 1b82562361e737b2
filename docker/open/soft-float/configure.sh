# shellcheck shell=bash
# Sourced by the scripts that compile GCC's libraries for the e500, for which Debian has none.

triple=powerpc-linux-gnu
home=/opt/synobuild/gcc/$triple
source=/opt/synobuild/soft-float/source

# Debian's glibc is for the FPU, but configure only links with it.
flags="-mcpu=8548 -msoft-float -B$home/target/lib -idirafter $home/target/include --sysroot=/nonexistent -static-libgcc"
export PATH=$home/usr/bin:$PATH CC="$triple-gcc-12 $flags" CXX="$triple-g++-12 $flags"
export CFLAGS="-O2 -ffile-prefix-map=$source=gcc" CXXFLAGS="-O2 -ffile-prefix-map=$source=gcc" LDFLAGS="-static -Wl,--no-warn-mismatch,--defsym=__synobuild__dl_find_object=_dl_find_object,-u,_dl_find_object"

# Runs a command, and shows its output only if it fails.
quietly() {
    "$@" >log 2>&1 || { tail -20 log && return 1; }
}

# Usage: configure LIBRARY OPTION...
configure() {
    quietly "$source/$1/configure" --host=$triple --build=x86_64-linux-gnu --disable-shared --with-pic --disable-multilib \
        --disable-dependency-tracking "${@:2}"
}
