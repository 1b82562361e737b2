#!/bin/bash
# Leaves the base's packages in /.synobuild/out, with the sources that they came from. It runs in any small root that has apt.
# Usage: fetch.sh PACKAGE...
set -euo pipefail

here=${0%/*} out=/.synobuild/out work=/.synobuild/work
# shellcheck source=../../src/debian/mirrors.sh
. "$here/mirrors.sh"
# The root has no certificates. To apt it seems to have nothing but the stubs.
apt+=(-o "Acquire::https::CaInfo=$here/certificates.pem" -o "Dir::State::status=$here/stubs.control")
use_release "$DEBIAN_BASE"
mapfile -t all < <("${apt[@]}" -s --no-install-recommends install '?essential' "$@" | awk '$1 == "Inst" { print $2 }')
mkdir -p $out
cd $out
download "${all[@]}"
cp $work/sources.list .
