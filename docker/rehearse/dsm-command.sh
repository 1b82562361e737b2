#!/bin/bash
# Stands in for the DSM command whose name it has. Most only say that they were called.

name=${0##*/}
modules=/tmp/.modules

needs_root() {
    ((EUID == 0)) && return
    echo "$name: Operation not permitted" >&2
    exit 1
}

case $name in
get_key_value | synogetkeyvalue)
    awk -F = -v key="$2" '$1 == key { sub(/^[^=]*=/, ""); gsub(/^"|"$/, ""); print; exit }' "$1"
    ;;
synosetkeyvalue)
    kept=$(awk -F = -v key="$2" '$1 != key' "$1" 2>/dev/null)
    printf '%s\n' ${kept:+"$kept"} "$2=\"$3\"" >"$1"
    ;;
uname)
    /bin/uname "$@" | sed "s/$HOSTTYPE/$REHEARSAL_MACHINE/g"
    ;;
insmod)
    needs_root
    ls "$1" >/dev/null || exit 1
    echo "$(basename "$1" .ko | tr - _) 16384 0" >>$modules
    ;;
rmmod)
    needs_root
    kept=$(awk -v module="$(basename "$1" .ko | tr - _)" '$1 != module' $modules)
    echo "$kept" >$modules
    ;;
lsmod)
    echo 'Module Size Used by'
    cat $modules 2>/dev/null || true
    ;;
*) echo "[not simulated] $name $*" >&2 ;;
esac
