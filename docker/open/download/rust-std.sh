#!/bin/bash
# Adds Rust's standard library for one CPU to what rust.sh unpacked.
# Usage: rust-std.sh SUITE ARCHITECTURE TRIPLE PACKAGE
# shellcheck source=debian.sh
. "${0%/*}/debian.sh"
# shellcheck source=pinned.sh
. "$here/pinned.sh"

home=/opt/synobuild/rust
use_suite "$1" "$2"
choose "$(<$home/version)[+~-]*" "$4"
unpack $work/root "${chosen[@]}"
find $work/root -type l -delete
mv "$work/root/usr/lib/rustlib/$3" $home/usr/lib/rustlib
