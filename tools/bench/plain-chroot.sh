#!/bin/bash
# The baseline without a peer: runs the scripts of each project in a row, in one chroot, and installs the last twice.
# Usage: plain-chroot.sh "PLATFORM..." PROJECT...
set -eu

if [ "$1" = --inside ]; then
    set +eu
    # shellcheck source=/dev/null
    . /.synobuild/step/setup.sh
    cd "/source/$2" || exit
    # shellcheck source=/dev/null
    . "SynoBuildConf/$3"
    exit
fi

for platform in $1; do
    root=build_env/ds.$platform-7.2
    mount -t proc proc "$root/proc"
    cp "$0" "$root/run.sh"
    for project in "${@:2}"; do
        rm -rf "$root/source/$project"
        cp -a "source/$project" "$root/source"
        chroot "$root" bash /run.sh --inside "$project" build
    done
    for NOSTRIP in NOSTRIP ''; do NOSTRIP=$NOSTRIP chroot "$root" bash /run.sh --inside "$project" install; done
    cp -r "$root/image/packages" result_spk
done
