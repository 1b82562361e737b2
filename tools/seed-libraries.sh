#!/bin/bash
# Puts into the store the libraries that the tests name, by building an empty project with each set.
# Usage: seed-libraries.sh DSM:PLATFORMS..., with SYNOBUILD_HOME set.
set -euo pipefail

repository=$(realpath "${0%/*}/..")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir -p "$work/source/empty/SynoBuildConf"
echo true >"$work/source/empty/SynoBuildConf/build"
synobuild=("$repository/bin/synobuild" -C "$work" --runner local --toolchain open)

for targets; do
    "${synobuild[@]}" -v "${targets%:*}" -p "${targets#*:}" --library "$(<"$repository/test/fixtures/libraries/names.txt")" empty
done
"${synobuild[@]}" -v 7.2 -p rtd1296 --library openssl,sqlite empty
echo ': chown' >"$work/source/empty/SynoBuildConf/install"
"${synobuild[@]}" -v 5.0 -p x64 --no-package empty
rm "$work/source/empty/SynoBuildConf/install"
"$repository/bin/synobuild" libraries --runner local >/dev/null

# A header that is not in our own table makes the build fetch Debian's index of files.
# shellcheck disable=SC2016
echo '$CC -xc -c - <<<"#include <ev.h>"' >"$work/source/empty/SynoBuildConf/build"
"${synobuild[@]}" -v 5.0 -p x64 empty 2>&1 | grep libev-dev >/dev/null || ((PIPESTATUS[1] == 0))
