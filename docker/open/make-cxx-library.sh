#!/bin/bash
# Compiles one toolchain's C++ library. Usage: make-cxx-library.sh COMPILER_PREFIX FOLDER
set -euo pipefail

[[ ! -f $2/libc++.a ]] || exit 0
work=$(mktemp -d)
make -s -j"$(nproc)" -C "$work" -f /opt/synobuild/open/runtime.mk PREFIX="$1" libc++.a
mkdir -p "$2"
mv "$work/libc++.a" "$2/libc++.a.new"
mv "$2/libc++.a.new" "$2/libc++.a"
rm -rf "$work"
