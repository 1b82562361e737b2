#!/bin/bash
# Unpacks fakeroot into /opt/synobuild/fakeroot, with a launcher that needs none of its usual paths.
# shellcheck source=debian.sh
. "${0%/*}/debian.sh"

home=/opt/synobuild/fakeroot
use_release "$DEBIAN_BASE"
unpack $work/root fakeroot libfakeroot
mkdir -p $home
cp $work/root/usr/bin/{fakeroot,faked}-sysv $work/root/usr/lib/*/libfakeroot/libfakeroot-sysv.so $home
cp "$here/keep-owners.sh" $home
