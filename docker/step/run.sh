#!/bin/bash
# Runs one step. Its exit status tells only of our own work: the host judges the scripts by their marks.
# Usage: run.sh build BUILD INSTALL_DEV, or run.sh package INSTALL. The names are of files in SynoBuildConf, or empty.
# shellcheck disable=SC2154

# shellcheck source=setup.sh
. /.synobuild/step/setup.sh
# shellcheck source=watch.sh
. /.synobuild/step/watch.sh
PATH=/usr/bin:/bin:$PATH

run_script() {
    [ -n "$1" ] || return 0
    local script=/source/$ThisProj/SynoBuildConf/$1
    __mark "start:$script" 0
    /bin/bash /.synobuild/step/source-script.sh "$script" </dev/null
    __mark exit $?
}

# What install-dev staged goes where the compiler looks.
publish_staged_files() {
    find "$DebDevDir" -name '*.la' -delete
    find "$DebDevDir" -name '*.pc' -type f -exec sed -i "s|$ToolChainSysRoot||g" {} +
    tar -C "$DebDevDir" -cf - . | tar -C "$ToolChainSysRoot" -xhf -
    if [ "$DSM_SHLIB_MAJOR" -lt 6 ] && [ -d "$DebDevDir/usr/syno" ]; then cp -a "$DebDevDir/usr/syno" /usr; fi
    rm -rf "$DebDevDir"
}

build() {
    # Packages that a dependency left are not this project's.
    rm -rf /image/packages "$DebDevDir"
    mkdir -p "$DebDevDir"
    run_script "$1"
    run_script "$2"
    set -eo pipefail
    if [ -d "$DebDevDir" ] && [ -n "$(ls -A "$DebDevDir")" ]; then publish_staged_files; fi
}

package() {
    rm -rf "$TmpInstDir"
    mkdir -p "$TmpInstDir"
    # So that a script's own tar commands are reproducible too.
    if tar --sort=name --clamp-mtime --mtime=@0 --version >/dev/null 2>&1; then
        export TAR_OPTIONS="--sort=name --owner=0 --group=0 --numeric-owner --clamp-mtime --mtime=@$SOURCE_DATE_EPOCH"
    fi
    run_script "$1"
    set -eo pipefail
    mkdir -p /image/packages
    find /image/packages/ -name '*.spk' -xtype f -exec cp -L --no-preserve=mode -t /.synobuild/out {} +
    if [ -z "$(ls -A /.synobuild/out)" ] && [ -d "$TmpInstDir" ] && [ -n "$(find "$TmpInstDir" ! -type d)" ]; then
        # shellcheck source=../pkgscripts/include/pkg_util.sh
        . /pkgscripts/include/pkg_util.sh
        __pkg_compress "$TmpInstDir" /.synobuild/out/staged
    fi
}

"$@"
