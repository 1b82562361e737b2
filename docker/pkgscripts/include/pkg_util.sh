#!/bin/bash
# The pkg_* helpers of every DSM generation. Scripts source this file, often twice, from functions and under
# "set -euo pipefail". Run as a program, it offers make_package and make_spk.

pkg_log() {
    local status=$?
    echo "$@" >&2
    return $status
}

pkg_warn() {
    echo "Error: $*" >&2
}

# Reports a helper's failure under the name that the script called.
__pkg_fail() {
    local name caller=pkg_util
    for name in "${FUNCNAME[@]}"; do
        case $name in pkg_*) caller=$name ;; esac
    done
    echo "$caller: error: $*" >&2
    return 1
}

# Runs a function of ours without the step's trap, which would run before each of its commands.
__pkg_untraced() {
    [[ $- == *T* ]] || { "$@"; return; }
    set +T
    "$@"
    set -T
}

# Sets $__found to the value of KEY in a file of KEY="value" lines. The file is read as text and never run.
__pkg_find() { __pkg_untraced __pkg_search "$@"; }

__pkg_search() {
    local __line IFS=$' \t\r\n'
    __found=
    while read -r __line || [ -n "$__line" ]; do
        [[ $__line == "$1"*=* ]] || continue
        __line=${__line#"$1"}
        [[ ${__line%%=*} != *[![:space:]]* ]] || continue
        __line=${__line#*=}
        __found=${__line#"${__line%%[![:space:]]*}"}
    done <"$2"
    case $__found in \"*\" | \'*\') __found=${__found:1:${#__found}-2} ;; esac
}

__pkg_value() {
    local __found
    __pkg_find "$@"
    printf '%s\n' "$__found"
}

# shellcheck source=pkg_names.sh
. /pkgscripts/include/pkg_names.sh
# shellcheck source=pkg_info.sh
. /pkgscripts/include/pkg_info.sh
# shellcheck source=pkg_pack.sh
. /pkgscripts/include/pkg_pack.sh

if [ "${BASH_SOURCE[0]}" = "$0" ]; then
    case ${1-} in
    make_package | make_spk) "pkg_$1" "${@:2}" ;;
    *) __pkg_fail "usage: pkg_util.sh make_package|make_spk FOLDER FOLDER [NAME]" ;;
    esac
fi
