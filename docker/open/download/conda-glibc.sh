#!/bin/bash
# Unpacks the libraries of one of conda-forge's sysroots, as a root for qemu.
# Usage: conda-glibc.sh PACKAGE_FILE DEBIAN_11_ROOT ROOT
set -euo pipefail

root=$3
mkdir -p /.synobuild/work "$root"/{etc,usr/lib64}
cd /.synobuild/work
unzip -q "$1"
# The base has no other program for zstd.
cmake -E tar xf pkg-*.tar.zst
mv ./*/sysroot/lib64 "$root"
mv ./*/sysroot/usr/lib64/gconv "$root/usr/lib64"
ln -s lib64 "$root/lib"
# glibc loads it to end a thread.
cp -L "$2"/lib/*/libgcc_s.so.1 "$root/lib64"
# An empty cache hides the host's.
: >"$root/etc/ld.so.cache"
