# shellcheck shell=bash
# The functions that scripts have without sourcing anything.

CheckErrorOut() {
    if [ "${1:-0}" != 0 ]; then
        echo "Error: ${2-}" >&2
        exit "$1"
    fi
}

CheckInList() {
    local item
    for item in "${@:2}"; do
        [[ " $item " != *" $1 "* ]] || return 0
    done
    return 1
}

ShowTimeCost() {
    local seconds=$(($2 - $1))
    printf 'Time cost: %02d:%02d:%02d%s\n' $((seconds / 3600)) $((seconds / 60 % 60)) $((seconds % 60)) "${3:+ [$3]}"
}

TimeCost() {
    local started=$SECONDS status=0
    "$@" || status=$?
    ShowTimeCost "$started" "$SECONDS" "$*"
    return $status
}

__tagged() {
    if [ $# -gt 2 ]; then echo "[$2] ${*:3}"; else echo "[$1] ${2-}"; fi
}

INFO() { __tagged INFO "$@"; }
WARNING() { __tagged Warning "$@" >&2; }
ERROR() { __tagged Error "$@" >&2; }

DetectCPUCount() { echo "${JOBS:-2}"; }

Is64BitPlatform() { [ -f /env64.mak ]; }
Is32BitProject() { [[ ${1-} == *-virtual-*32 ]] || ! Is64BitPlatform; }
Is64BitProject() { ! Is32BitProject "$@"; }

__version_value() { sed -n "s/^$1=\"\\(.*\\)\"/\\1/p" /PkgVersion; }
GetDSMBuildNumber() { __version_value buildnumber; }
GetDSMMajorNumber() { __version_value majorversion; }
GetDSMMinorNumber() { __version_value minorversion; }
GetDSMSmallfixNumber() { __version_value smallfixnumber; }
GetDSMProductVersion() { __version_value productversion; }
GetDSMPacking() { __version_value packing; }
GetDSMPackingID() { __version_value packing_id; }

ReplaceSynoSysRoot() { sed -i "s|@SYNO_SYSROOT@|${ToolChainSysRoot:?}|g" "$@"; }

# Usage: InstallPreparePkgDir ROOT "FOLDER[:MODE] ..."
InstallPreparePkgDir() {
    local item
    for item in ${2-}; do
        mkdir -p "$1/${item%%:*}" || return
        if [[ $item == *:* ]]; then chmod "${item#*:}" "$1/${item%%:*}" || return; fi
    done
}

# Usage: InstallPkgFiles ROOT FOLDER MODE "SOURCE[:NEW_NAME] ..."
InstallPkgFiles() {
    local item source copy status=0
    for item in ${4-}; do
        source=${item%%:*}
        copy=$1/$2/${source##*/}
        if [[ $item == *:* ]]; then copy=$1/$2/${item#*:}; fi
        if ! { mkdir -p "${copy%/*}" && cp -dRT "$source" "$copy"; }; then
            status=1
        elif [ -f "$copy" ] && [ ! -L "$copy" ]; then
            if [ -z "${NOSTRIP-}" ] && head -c 4 "$copy" | grep -q $'^\177ELF'; then "${STRIP:?}" "$copy"; fi
            chmod "$3" "$copy"
        fi
    done
    return $status
}

InstallPrepareDir() { InstallPreparePkgDir "${TmpInstDir:?}" "$@"; }
InstallFiles() { InstallPkgFiles "${TmpInstDir:?}" "$@"; }

DoInstall() {
    local list folder mode status=0
    InstallPrepareDir "${INSTALL_DIRS-}" || status=1
    while read -r list folder mode; do
        list=INSTALL_$list
        InstallFiles "$folder" "$mode" "${!list-}" || status=1
    done <<'LISTS'
LIB lib 755
BIN bin 755
SBIN sbin 755
USR_BIN usr/bin 755
USR_SBIN usr/sbin 755
SYNO_BIN usr/syno/bin 755
SYNO_SBIN usr/syno/sbin 755
SYNO_ETC usr/syno/etc 644
RCD usr/syno/etc/rc.d 755
ETC etc 644
PAM etc/pam.d 644
LOCAL_BIN usr/local/bin 755
LOCAL_SBIN usr/local/sbin 755
LOCAL_RCD usr/local/etc/rc.d 755
LOCAL_ETC usr/local/etc 644
LISTS
    return $status
}

SkipThisProject() { : >/.synobuild/out/skipped; }
