# shellcheck shell=bash
# Names of platforms and of package files.

__pkg_platform() {
    if [ -s /.synobuild/platform ]; then
        __pkg_value "$1" /.synobuild/platform
    else
        : >/.synobuild/platform-asked
        __pkg_fail 'this build is shared among platforms, so it has none. --no-share gives it one.'
    fi
}

pkg_get_platform() { __pkg_platform arch; }
pkg_get_spk_platform() { __pkg_platform file_name; }
pkg_get_platform_family() { __pkg_platform family; }
pkg_get_unified_platform() { __pkg_platform unified; }
pkg_get_spk_unified_platform() { __pkg_platform unified_name; }

# Looks another platform up by its INFO name. The table's columns are name, family and compatible platforms.
__pkg_column() {
    awk -F '\t' -v name="$2" -v column="$1" '$1 == name { print $column; found = 1; exit } END { exit !found }' \
        /.synobuild/platforms || __pkg_fail "there is no platform \"$2\" on this DSM version"
}

plat_to_family() { __pkg_column 2 "${1-}"; }
plat_to_unified_plat() { __pkg_column 3 "${1-}"; }

get_var_from_envmak() {
    local file
    for file in "${2:-/env.mak}" /env.mak "/env${BUILD_ARCH:-32}.mak" /env32.mak; do
        if grep -qs "^${1-}=" "$file"; then
            __pkg_value "$1" "$file"
            return
        fi
    done
    __pkg_fail "/env.mak has no ${1-}"
}

# Usage: __pkg_file_name PLATFORM_HELPER [INFO] [NAME]
__pkg_file_name() {
    local info=${2:-${PKG_DIR-}/INFO} key platform='' __found values=()
    if [ ! -f "$info" ]; then
        __pkg_fail "there is no $info. Pass the path of INFO, or set PKG_DIR to its folder."
        return
    fi
    for key in package version arch; do
        __pkg_find $key "$info"
        values+=("$__found")
        if [ -z "$__found" ]; then
            __pkg_fail "$info does not set $key. Check what INFO.sh prints."
            return
        fi
    done
    if [ "${values[2]}" != noarch ]; then platform=-$("$1") || return; fi
    echo "${3:-${values[0]}}$platform-${values[1]}${NOSTRIP:+_debug}.spk"
}

pkg_get_spk_name() { __pkg_file_name pkg_get_spk_platform "$@"; }
pkg_get_spk_unified_name() { __pkg_file_name pkg_get_spk_unified_platform "$@"; }
pkg_get_spk_family_name() { __pkg_file_name pkg_get_platform_family "$@"; }

pkg_get_product_name() { echo 'Synology NAS'; }
pkg_get_os_name() { echo DSM; }

pkg_get_dsm_buildnum() {
    if [ -r "${1:-/PkgVersion}" ]; then
        __pkg_value buildnumber "${1:-/PkgVersion}"
    else
        echo 0
        __pkg_fail "$1 cannot be read"
    fi
}
