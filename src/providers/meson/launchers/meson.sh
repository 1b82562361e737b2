#!/bin/bash
# Gives "meson setup" a cross file, unless the project has its own or names another compiler.
# shellcheck source=common.sh disable=SC2154
. /opt/synobuild/cross/common.sh

if find_other meson; then
    meson=("$found")
else
    need meson /opt/synobuild/meson/meson.py
    if ! find_other python3 || ! "$found" -Sc 'import sys; sys.exit(sys.version_info < (3, 7))'; then
        found=/opt/synobuild/base-tools/bin/python3
        need base-tools $found
    fi
    meson=("$found" /opt/synobuild/meson/meson.py)
fi

is_setup() {
    case $1 in
    configure | dist | install | introspect | init | test | wrap | subprojects | rewrite | compile | devenv | env2mfile | \
        format | fmt | reprotest | help | runpython | --internal | -v | --version | -h | --help) return 1 ;;
    esac
}

write_cross_file() {
    mkdir -p $scratch
    {
        printf "[host_machine]\nsystem = 'linux'\ncpu_family = '%s'\ncpu = '%s'\nendian = '%s'\n" "$cpu_family" "$processor" "$endian"
        printf "[cmake]\nCMAKE_FIND_ROOT_PATH = ['%s', '/usr/local', '/usr/syno', '%s', '/source']\n" "$sysroot" $scratch
        printf "CMAKE_FIND_ROOT_PATH_MODE_%s = 'ONLY'\n" LIBRARY INCLUDE PACKAGE
        cat $cross/meson-cross.ini
        if [[ -e $cross/bin/rustc ]]; then printf "rust = ['%s', '--target', '%s']\n" $cross/bin/rustc "$rust_triple"; fi
    } >"$scratch/meson.$$"
    mv "$scratch/meson.$$" $scratch/meson-cross.ini
}

if is_setup "$1" && ! for_build_machine && [[ " $* " != *' --cross'* && (! $CC || $CC == *"$prefix"* || $CC == "$cross"/*) ]]; then
    show_installed_files
    write_cross_file
    set -- "$@" --cross-file $scratch/meson-cross.ini
    # Meson's own toolchain file for CMake goes first.
    unset CMAKE_TOOLCHAIN_FILE
    if find_other pkgconf; then export PKG_CONFIG_FOR_BUILD=${PKG_CONFIG_FOR_BUILD:-$found}; fi
fi
exec "${meson[@]}" "$@"
