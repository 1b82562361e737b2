#!/bin/bash
# Plays Package Center. Usage: play.sh FIRST SECOND: installs the one, and upgrades to the other unless that is "-".
# Each is a folder of /.synobuild/rehearsal. What happens is written to /.synobuild/out, and the host judges it.
# shellcheck disable=SC2154

here=${0%/*}
inputs=/.synobuild/rehearsal
# shellcheck source=nas.sh
. "$here/nas.sh"
# shellcheck source=scripts.sh
. "$here/scripts.sh"
# shellcheck source=data.sh
. "$here/data.sh"

# Unpacks a package where Package Center would, and makes its variables ours.
receive() {
    local pair
    package=$inputs/$1 unpacked=/volume1/@tmp/pkginstall
    while IFS= read -r -d '' pair; do export "${pair?}"; done <"$package/variables"
    rm -rf $unpacked
    mkdir -p $unpacked/package
    cp "$package/package.spk" "$SYNOPKG_TEMP_SPKFILE"
    tar -xf "$SYNOPKG_TEMP_SPKFILE" -C $unpacked --no-same-owner
    tar -xpf $unpacked/package.tgz -C $unpacked/package --no-same-owner
    chmod -Rf a+rX,u+w $unpacked
    chmod -Rf a+x $unpacked/scripts $unpacked/WIZARD_UIFILES/*.sh
    make_nas
}

put_in_place() {
    if [ -f $unpacked/scripts/prereplace ] && is_dsm7; then run_script $unpacked prereplace || return; fi
    run_script $unpacked preinst || return
    cp -a $unpacked/package "$SYNOPKG_PKGDEST"
    make_package_folders
    cp -a $unpacked/{INFO,scripts} "$installed"
    cp -a $unpacked/{conf,WIZARD_UIFILES} "$installed" 2>/dev/null
    cp "$package"/{root-actions,wizard-uninstall.json} "$installed" 2>/dev/null
    emulate_foreign_programs "$package/foreign"
    note_payload
    acquire_resources "$package/resource.json"
    run_script "$installed" postinst || return
    if [ -f "$installed/scripts/postreplace" ] && is_dsm7; then run_script "$installed" postreplace; fi
}

take_away() {
    run_script "$installed" preuninst || return
    rm -rf "$SYNOPKG_PKGDEST" "$installed/target" "${SYNOPKG_PKGTMP:-/nonexistent}"
    run_script "$installed" postuninst
    rm -rf "${installed:?}"/{INFO,scripts,conf,WIZARD_UIFILES}
}

start() {
    export SYNOPKG_PKG_STATUS=${1:-START}
    if [ "$REHEARSAL_PRECHECK" ]; then run_script "$installed" start-stop-status prestart; fi
    run_script "$installed" start-stop-status start || return
    look started
    sleep "$REHEARSAL_SETTLE"
    look settled
}

stop() {
    export SYNOPKG_PKG_STATUS=${1:-STOP}
    if [ "$REHEARSAL_PRECHECK" ]; then run_script "$installed" start-stop-status prestop; fi
    run_script "$installed" start-stop-status stop || return
    for _ in {1..10}; do list_processes /.synobuild/rehearsal/left || break; sleep 0.2; done
    look stopped
}

upgrade() {
    stage=upgrade
    stop UPGRADE || return
    note_data
    export SYNOPKG_OLD_PKGVER=$SYNOPKG_PKGVER
    receive "$1"
    answer_wizard upgrade $unpacked "$package"
    run_script $unpacked preupgrade && take_away && put_in_place && run_script "$installed" postupgrade || return
    compare_data
    start UPGRADE
}

play() {
    stage=install
    receive "$1"
    export SYNOPKG_PKG_STATUS=INSTALL
    answer_wizard install $unpacked "$package"
    put_in_place && start INSTALL || return
    stage=restart
    answers=()
    stop && start || return
    if [ "$2" != - ]; then upgrade "$2" || return; fi
    stage=uninstall
    unset SYNOPKG_OLD_PKGVER
    export SYNOPKG_PKG_STATUS=UNINSTALL
    answer_wizard uninstall "$installed" "$installed"
    stop UNINSTALL && take_away
}

play "$@"
exit 0
