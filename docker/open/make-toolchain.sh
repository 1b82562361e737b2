#!/bin/bash
# Lays out one cross toolchain where Synology's has it: launchers named like GCC's, and a sysroot with the glibc
# stubs that zig makes for the target. Its settings come as environment variables.
# shellcheck disable=SC2034,SC2154
set -euo pipefail

here=/opt/synobuild/open
prefix=/usr/local/$triple/bin/$triple-
read -ra cpu_flags <<<"$clang_flags"
work=$(mktemp -d)
cd "$work"

write_launcher() {
    local name=$1 tool=$2 script=$3
    {
        echo '#!/bin/bash'
        declare -p tool triple prefix sysroot clang_target cpu_flags gcc_major emulation loader toolchain_id |
            sed 's/^declare -x /declare /'
        echo "shopt -s extglob; . $here/$script"
    } >"$prefix$name"
    chmod +x "$prefix$name"
}

write_tools() {
    local name
    mkdir -p "${prefix%/*}"
    for name in gcc cc {ccache,wrap}-gcc; do write_launcher "$name" gcc compiler.sh; done
    for name in g++ c++ {ccache,wrap}-g++; do write_launcher "$name" g++ compiler.sh; done
    write_launcher cpp cpp compiler.sh
    write_launcher ld ld linker.sh
    write_launcher as as assembler.sh
    for name in addr2line ar c++filt nm objcopy objdump ranlib readelf size strings strip; do
        ln -s "/usr/bin/$name" "$prefix$name"
    done
    for name in ar nm ranlib; do ln -s "/usr/bin/$name" "${prefix}gcc-$name"; done
    ln -s "$here/pkg-config.sh" "${prefix}pkg-config"
    ln -sf "$here/pkg-config.sh" /usr/bin/pkg-config
}

# zig builds glibc's stubs and start files for its first link, and names them in that link's command.
probe_zig() {
    echo 'int main(void) { return 0; }' >probe.c
    ZIG_GLOBAL_CACHE_DIR=$work/zig ZIG_LOCAL_CACHE_DIR=$work/zig \
        /opt/zig/zig cc -target "$zig_target" -mcpu="$zig_cpu" -O2 -fPIE -pie -v probe.c -o probe 2>probe.log ||
        { cat probe.log >&2 && exit 1; }
}

copy_headers() {
    local folder minor=${zig_target#*.2.}
    mkdir -p "$sysroot/usr/include/c++/v1"
    # Last searched first, so that the more specific header wins.
    sed -n '/^#include <...> search/,/^End of search/s|^ .*\(lib/libc/include/\)|/opt/zig/\1|p' probe.log | tac |
        while read -r folder; do cp -r "$folder/." "$sysroot/usr/include"; done
    # At the top, because zig's guards in this header test the version before the header states it.
    sed -i "1i #define __GLIBC__ 2\\n#define __GLIBC_MINOR__ ${minor%%.*}" "$sysroot/usr/include/features.h"

    cp -r /opt/zig/lib/libcxx{,abi}/include/. "$sysroot/usr/include/c++/v1"
    cat "$here/libcxx-config.h" /opt/zig/lib/libcxx/include/__config >"$sysroot/usr/include/c++/v1/__config"
}

copy_glibc() {
    local stub name
    mkdir -p "$sysroot/lib" "$sysroot/usr/lib"
    for stub in zig/o/*/lib*.so.*; do
        name=${stub##*/}
        case $name in
        libld.*) "${prefix}ld" -shared -soname "${loader##*/}" --version-script "${stub%/*}/all.map" zig/o/*/ld.o \
            -o "$sysroot/lib/${loader##*/}" ;;
        libc.*) cp "$stub" "$sysroot/lib" ;;
        *) cp "$stub" "$sysroot/lib" && ln -s "../../lib/$name" "$sysroot/usr/lib/${name%%.*}.so" ;;
        esac
    done
    echo "GROUP ( libc.so.6 libc_nonshared.a AS_NEEDED ( ${loader##*/} ) )" >"$sysroot/usr/lib/libc.so"
    ar t zig/o/*/libc_nonshared.a | xargs ar qcsD "$sysroot/usr/lib/libc_nonshared.a"
    strip -D --strip-debug "$sysroot/usr/lib/libc_nonshared.a"
    # LLD gives a program the ARM attributes of its first object, and those of this one name no float ABI.
    objcopy --strip-debug -R .ARM.attributes zig/o/*/*crt1.o "$sysroot/usr/lib/crt1.o"
    ln -s crt1.o "$sysroot/usr/lib/Scrt1.o"

    # Libraries that have nothing of their own here, but that link lines name.
    for name in pthread dl rt util anl atomic ssp ssp_nonshared gcc_s c++; do
        [[ -e $sysroot/usr/lib/lib$name.so ]] || ar rcD "$sysroot/usr/lib/lib$name.a"
    done
}

build_runtime() {
    local name
    # zig's runtime has its own memcpy, sin and so on. Made local, they leave glibc's to the program.
    objcopy --strip-debug --wildcard -L '[!_]*' -L '*_chk' -L '__stack_chk_*' zig/o/*/libcompiler_rt*.o runtime.o
    ar qcsD "$sysroot/usr/lib/libgcc.a" runtime.o
    if [[ $clang_target == armv5* ]]; then
        "${prefix}gcc" -O2 -std=gnu11 -ffunction-sections -c "$here/armv5-atomics.c"
        ar qcsD "$sysroot/usr/lib/libgcc.a" armv5-atomics.o
    fi

    for name in crti crtn crtend crtendS crtbegin; do
        "${prefix}gcc" -c -x c /dev/null -o "$sysroot/usr/lib/$name.o"
    done
    "${prefix}gcc" -O2 -c "$here/crtbegin.c" -o "$sysroot/usr/lib/crtbeginS.o"
    make -s -j"$(nproc)" -f "$here/runtime.mk" PREFIX="$prefix" libgcc_eh.a
    cp libgcc_eh.a "$sysroot/usr/lib"
}

write_tools
probe_zig
copy_headers
copy_glibc
build_runtime
"${prefix}gcc" probe.c -o probe
rm -rf "$work"
