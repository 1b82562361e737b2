#!/bin/bash
# Unpacks Meson and Ninja into /opt/synobuild/meson.
# shellcheck source=download/debian.sh
. "${0%/*}/../download/debian.sh"
# shellcheck source=download/carry.sh
. "$here/carry.sh"

home=/opt/synobuild/meson
mkdir -p $home
use_release "$DEBIAN_BASE"
fetch_patchelf
unpack $work/root ninja-build
mv $work/root/usr/bin/ninja $home
carry $home/host "/usr/lib/$HOSTTYPE-linux-gnu" $home/ninja

# Debian 12's Meson is too old for many projects. It is plain Python, so Debian 13's runs here.
use_release "$DEBIAN_13"
unpack $work/root meson
mv $work/root/usr/lib/python3/dist-packages/mesonbuild $home
mv $work/root/usr/bin/meson $home/meson.py
python3 -m compileall -q --invalidation-mode unchecked-hash $home/mesonbuild
