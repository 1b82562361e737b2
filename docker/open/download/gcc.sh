#!/bin/bash
# Unpacks one of Debian's cross compilers, with its binutils and the target's libraries, into /opt/synobuild/gcc/TRIPLE.
# Usage: gcc.sh TRIPLE PACKAGE...
# shellcheck source=debian.sh
. "${0%/*}/debian.sh"

triple=$1
home=/opt/synobuild/gcc/$triple
private=$home/usr/lib/gcc-cross/$triple/12
own=$HOSTTYPE-linux-gnu

# Debian's own glibc moves out of the compiler's sight. Sysroots are made from it.
# Usage: set_aside MULTILIB
set_aside() {
    local libraries=$home/target/lib$1 name
    mv "$home/usr/$triple/lib$1" "$libraries"
    mv "$private/$1"/{*crt*.o,libgcc{,_eh}.a,libgcov.a,libatomic.a,libssp_nonshared.a} "$libraries"
    for name in gomp quadmath stdc++ stdc++fs supc++; do
        if [[ -f $private/$1/lib$name.a ]]; then mv "$private/$1/lib$name.a" "$libraries"; fi
    done
    find "$private/$1" -maxdepth 1 \( -name '*.a' -o -name '*.o' -o -name '*.so' \) ! -name liblto_plugin.so -delete
    "$here/adapt-runtime.sh" "$home/usr/bin/$triple-" "$libraries"
}

# Debian has no cross compiler for the machine's own CPU. The native one gets the places that a cross compiler has.
lay_out_as_cross() {
    local name
    cp -a "$home/usr/lib/gcc/$triple/12/." "$private"
    rm -r "$home/usr/lib/gcc" "$home/usr/bin"/{cpp,gcc,g++,gcov,lto}-* "$home/usr/bin/$triple"-gp{rofng,-*}
    ln -s gcc-cross "$home/usr/lib/gcc"
    mkdir -p "$home/usr/$triple/bin" "$home/usr/include/"{,"$triple"/}c++
    for name in ar as ld ld.bfd nm objcopy objdump ranlib readelf strip; do
        ln -s "../../bin/$triple-$name" "$home/usr/$triple/bin/$name"
    done
    ln -s "$home/usr/$triple/include/c++/12" "$home/usr/include/c++/12"
    ln -s "$home/usr/$triple/include/c++/12/$triple" "$home/usr/include/$triple/c++/12"
}

# A project's own image may have an older glibc, and none of the libraries that GCC is linked with.
carry_host_libraries() {
    local programs program
    mv "$home/usr/lib/$own" "$home/host"
    mapfile -t programs < <(find "$home/usr/bin" "$private" -maxdepth 1 -type f -executable ! -name '*.so')
    LD_LIBRARY_PATH=$home/host ldd "${programs[@]}" | grep -oE '\s/(usr/)?lib\S+' | sort -u | xargs cp -L -t "$home/host"
    for program in "${programs[@]}"; do
        $work/patchelf/usr/bin/patchelf --set-interpreter "$home/host"/ld-linux-* "$program"
        $work/patchelf/usr/bin/patchelf --force-rpath --set-rpath "$home/host" "$program"
    done
}

use_release "$DEBIAN_BASE"
unpack $work/patchelf patchelf &
unpack "$home" "${@:2}"
wait $!
if [[ $triple == "$own" ]]; then lay_out_as_cross; fi
rm -rf "${home:?}"/usr/share "$home/usr/bin/$triple"-{ld.gold,dwp,lto-dump-12} \
    "$home/usr/$triple/bin/ld.gold" "$private"/{plugin,g++-mapper-server,lto1}
carry_host_libraries

# Few projects use -flto, so lto.sh fetches its program on demand.
install -D "$here/stub.sh" "/opt/synobuild/on-demand/lto-$triple/lto1"
ln -s "/opt/synobuild/on-demand/lto-$triple/lto1" "$private"
ln -s "$private/liblto_plugin.so" /opt/synobuild/lto-plugin.so

mkdir -p "$home/target" "$home/usr/lib/bfd-plugins"
ln -s "$private/liblto_plugin.so" "$home/usr/lib/bfd-plugins"
set_aside ''
if [[ $triple == i686-* ]]; then set_aside 64; fi
mv "$home/usr/$triple/include" "$home/target/include"
mkdir "$home/usr/$triple/include"
mv "$home/target/include/c++" "$home/usr/$triple/include"
# Each sysroot withdraws from libstdc++ what its glibc lacks.
find "$home/usr/$triple/include" -name c++config.h \
    -exec sed -i 's|^#endif // _GLIBCXX_CXX_CONFIG_H|#include <bits/c++target.h>\n&|' {} +
