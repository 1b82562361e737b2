#!/bin/bash
# pkg-config for the target. A .pc file in the sysroot names folders as the NAS has them, so they are moved there.
# shellcheck source=common.sh disable=SC2154
. /opt/synobuild/cross/common.sh

folders=
for folder in "$sysroot"/usr{,/local} /usr/local /usr/syno $scratch/usr; do
    folders+=$folder/lib/pkgconfig:$folder/lib64/pkgconfig:$folder/share/pkgconfig:
done
export PKG_CONFIG_LIBDIR=${PKG_CONFIG_LIBDIR:-${folders%:}}
find_other pkgconf || find_other pkg-config || find_base_tool pkgconf
if [[ $PKG_CONFIG_SYSROOT_DIR || " $*" != *\ --cflags* && " $*" != *\ --libs* ]]; then exec "$found" "$@"; fi

answer=$(PKG_CONFIG_ALLOW_SYSTEM_CFLAGS=1 PKG_CONFIG_ALLOW_SYSTEM_LIBS=1 "$found" "$@") || exit
set -f
words=()
for word in $answer; do
    folder=${word:2}
    if [[ $word != -[IL]/usr/* || $folder == "$sysroot"/* ]]; then
        words+=("$word")
        continue
    fi
    # As a flag, the compiler's own folder would come before its other headers.
    if [[ -d $sysroot$folder && $word != -I/usr/include ]]; then words+=("${word:0:2}$sysroot$folder"); fi
    if [[ -d $scratch$folder ]]; then words+=("${word:0:2}$scratch$folder"); fi
    if [[ -d $folder && $folder != /usr/include* && $folder != /usr/lib* ]]; then words+=("$word"); fi
done
echo "${words[*]}"
