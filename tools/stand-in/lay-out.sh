#!/bin/bash
# Runs inside a Debian root, and packs it into /tmp/out as Synology's tarballs are laid out.
# Usage: lay-out.sh whole|split. `whole` is DSM 5.0 for x64; `split` is DSM 7.2 for avoton and braswell, and 6.2 for avoton.
set -euo pipefail

multiarch=$(gcc -print-multiarch)
export XZ_OPT=-0
mkdir /tmp/{out,env,dev}

# Debian's headers are two trees that point at each other. Synology ships one.
move_kernel_tree() {
    local common=(/usr/src/linux-headers-*-common) flavour=(/usr/src/linux-headers-*[46])
    mkdir -p "$1"
    cp -rL "${flavour[0]}/." "$1"
    cp -rL "${common[0]}"/{Makefile,arch,include} "$1"
    sed -i /CC/d "$1/.kernelvariables"
    rm -rf /usr/src/linux-* /usr/lib/linux-kbuild-* /lib/modules
}

# Usage: write_compiler TRIPLE FLAG
write_compiler() {
    local prefix=/tmp/env/usr/local/$1/bin/$1- tool
    mkdir -p "${prefix%/*}"
    printf '#!/bin/sh\nexec /usr/bin/gcc-12 %s "$@"\n' "$2" >"${prefix}gcc"
    chmod +x "${prefix}gcc"
    ln "${prefix}gcc" "${prefix}gcc-12"
    for tool in ar as ld nm objcopy objdump ranlib readelf strip; do cp -L "/usr/bin/$tool" "$prefix$tool"; done
}

# Stands for the libraries of DSM. Usage: write_library INCLUDE_FOLDER LIBRARY_FOLDER [FLAG]
write_library() {
    mkdir -p "$1" "$2"
    echo 'int standin_answer(void);' >"$1/standin.h"
    echo 'int standin_answer(void) { return 42; }' | gcc "${@:3}" -shared -fPIC -x c - -o "$2/libstandin.so"
}

# Usage: pack_root TARBALL [TAR_ARGUMENT...]
pack_root() {
    rm -rf /usr/lib/gcc/*/12/{lto1,lib*san*} /usr/bin/*lto-dump* /usr/lib/*/lib*san.so* /usr/share/{doc,man,info,locale}
    touch /root/.chroot
    tar -caf "/tmp/out/$1" --anchored --exclude=./{proc,sys,dev,tmp,{etc,var/cache,var/lib}/apt}/'*' \
        -C / . dev/{null,zero,fd,stdin,stdout,stderr} "${@:2}"
}

# Files only, so that they go through the links of the tarballs before.
pack_files() {
    (cd "$2" && find . ! -type d | sort | tar -caf "/tmp/out/$1" -T -)
}

# Usage: write_version MAJOR MINOR BUILD
write_version() {
    printf '%s="%s"\n' majorversion "$1" minorversion "$2" buildnumber "$3" productversion "$1.$2" buildphase GM \
        smallfixnumber 0 packing official packing_id 1 builddate 2020/01/01 buildtime 00:00:00 >/tmp/env/PkgVersion
}

whole() {
    # Not where the catalog has it, so that only the template leads there.
    local triple=i686-standin-linux-gnu
    local folder=/usr/local/$triple
    write_compiler $triple -m32
    write_library /tmp/dev/usr/syno/{include,lib} -m32
    move_kernel_tree /tmp/dev/source/linux-3.x
    printf '%s\n' 'SYNO_PLATFORM=X64' 'SOURCE_DIR=/source' 'SYNO_KERNEL_SOURCE_DIR=/source/linux-3.x' "ARCH=${multiarch%%-*}" \
        "ToolChainDir=$folder" "ToolChainBin=$folder/bin" "ToolChainPrefix=$folder/bin/$triple-" \
        "ToolChainInclude=/usr/include" "CC=$folder/bin/$triple-gcc" 'LDFLAGS=-L/usr/syno/lib' \
        'CFLAGS=-I/usr/syno/include   -DSYNO_X64 -DFROM_TEMPLATE -O2' 'ConfigOpt="--host=i686-linux-gnu"' \
        'DSM_BUILD_NUM=4418' 'DSM_SHLIB_MAJOR=5' 'DSM_SHLIB_MINOR=0' >/tmp/env/env.mak.template
    pack_root ds.x64-5.0.env.tgz -C /tmp/env .
    pack_files ds.x64-5.0.dev.tgz /tmp/dev
}

write_sysroot() {
    local root=/tmp/env$1
    mkdir -p "$root/usr/lib/$multiarch" "$root/lib64"
    ln -s usr/lib "$root/lib"
    cp -r /usr/include "$root/usr"
    dpkg -L libc6 libc6-dev | grep -E "/lib/$multiarch/[^/]+\\.[^/]+\$" | xargs cp -L -t "$root/usr/lib/$multiarch"
    ln "$root/usr/lib/$multiarch"/ld-linux-* "$root/lib64"
}

write_deb() {
    mkdir -p /tmp/deb/{DEBIAN,usr/share/standin}
    printf '%s\n' 'Package: standin' 'Version: 1' 'Architecture: all' 'Maintainer: synobuild' 'Description: stand-in' \
        >/tmp/deb/DEBIAN/control
    echo installed >/tmp/deb/usr/share/standin/from-deb
    dpkg-deb --build /tmp/deb /tmp/env/standin.deb >/dev/null
}

# Usage: pack_env PLATFORM VERSION
pack_env() {
    mkdir -p /tmp/env/root
    echo "export CCACHE_DIR=\"/ccaches/$1\"" >/tmp/env/root/.bashrc
    tar -caf "/tmp/out/ds.$1-$2.env.txz" -C /tmp/env .
}

split() {
    local triple=x86_64-pc-linux-gnu
    local sysroot=/usr/local/$triple/$triple/sys-root
    write_compiler $triple --sysroot=$sysroot
    write_sysroot $sysroot
    write_library /tmp/dev$sysroot/{usr/include,lib}
    pack_files ds.avoton-6.2.dev.txz /tmp/dev
    pack_files ds.braswell-7.2.dev.txz /tmp/dev
    move_kernel_tree /tmp/dev$sysroot/lib/modules/DSM-7.2/build
    pack_files ds.avoton-7.2.dev.txz /tmp/dev

    write_version 7 2 72726
    pack_env avoton 7.2
    pack_env braswell 7.2
    write_version 6 2 23739
    write_deb
    pack_env avoton 6.2

    ln -s python3 /usr/bin/python
    pack_root base_env-7.2.txz
    ln /tmp/out/base_env-{7.2,6.2}.txz
}

"$1"
