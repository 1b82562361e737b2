#!/bin/bash
# Compiles Debian's glibc without the FPU, so that the slow tests can run programs on qemu's e500v2.
# Usage: make.sh FOLDER, with SYNOBUILD_HOME set.
set -euo pipefail

here=$(realpath "${0%/*}")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
project=$work/source/glibc

mkdir -p "$project"
cp -r "$here/SynoBuildConf" "$project"
(cd "$work" && apt-get download -qq glibc-source && dpkg-deb -x glibc-source*.deb unpacked)
mv "$work"/unpacked/usr/src/glibc/glibc-*.tar.xz "$project"
"$here/../../bin/synobuild" -C "$work" --runner local --toolchain open -p qoriq -v 6.2 glibc
mkdir "$work/root"
tar -xf "$work"/result_spk/glibc/*.txz -C "$work/root"
mv "$work/root" "$1"
