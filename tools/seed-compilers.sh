#!/bin/bash
# Puts Meson, Go, Rust and the CMake for other roots into the store, by building an empty project that names them.
# Usage: seed-compilers.sh DSM:PLATFORMS..., with SYNOBUILD_HOME set.
set -euo pipefail

repository=$(realpath "${0%/*}/..")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir -p "$work/empty/SynoBuildConf"
printf '%s\n' 'meson --version' 'go version' 'cargo --version' \
    'PATH=/nonexistent /opt/synobuild/cross/bin/cmake --version' >"$work/empty/SynoBuildConf/build"
synobuild=("$repository/bin/synobuild" -C "$work/empty" --runner local --toolchain open)

for targets; do "${synobuild[@]}" -v "${targets%:*}" -p "${targets#*:}"; done
