#!/bin/bash
# Unpacks large programs of the base over their stubs. Usage: on-demand.sh gcc|cmake|git
# shellcheck source=debian.sh
. "${0%/*}/debian.sh"

home=/opt/synobuild/on-demand/$1
use_release "$DEBIAN_BASE"
case $1 in
cmake) unpack "$home" cmake cmake-data ;;
git)
    unpack "$home" git
    rm "$home/usr/bin/git"
    install "$here/git.sh" "$home/usr/bin/git"
    ;;
gcc)
    unpack $work/patchelf patchelf &
    if [[ $HOSTTYPE == x86_64 ]]; then own=libquadmath0; else own=libhwasan0; fi
    unpack "$home" {cpp,gcc,g++}{,-12} lib{gcc,stdc++}-12-dev lib{asan8,tsan2,lsan0,ubsan1} $own
    wait $!
    rm "$home"/usr/bin/*lto-dump*
    # The base has GCC's other libraries. A program finds these by their whole path.
    for library in "$home"/usr/lib/*/lib*.so.?; do $work/patchelf/usr/bin/patchelf --set-soname "$library" "$library"; done
    for link in "$home"/usr/lib/gcc/*/12/*.so; do
        if [[ ! -e $link ]]; then ln -sf "/usr/lib/$HOSTTYPE-linux-gnu/$(basename "$(readlink "$link")")" "$link"; fi
    done
    ;;
esac
rm -rf "$home"/usr/share/{doc,man,locale}
