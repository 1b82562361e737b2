#!/bin/bash
# Unpacks the upstream sources of Debian 12's packages, each into a folder of its name.
# Usage: debian-sources.sh OUTPUT_FOLDER PACKAGE...
set -euo pipefail

output=$1
shift
# shellcheck source=../../src/toolchains/open/mmdebstrap.sh
. "${0%/*}/../../src/toolchains/open/mmdebstrap.sh"
echo "deb-src [signed-by=$keyring] ${mirror:?this host has no Debian mirror, so set SYNOBUILD_DEBIAN_MIRROR} $DEBIAN_BASE main" >"$scratch/sources.list"
mkdir -p "$scratch/lists/partial" "$scratch/out"
options=(-qq -o "Dir::Etc::SourceList=$scratch/sources.list" -o Dir::Etc::SourceParts=/nonexistent
    -o "Dir::State::Lists=$scratch/lists" -o "Dir::Cache=$scratch" -o "APT::Sandbox::User=$(id -un)")
apt-get "${options[@]}" update
(cd "$scratch" && apt-get "${options[@]}" source --download-only "$@" >/dev/null)
for name; do
    mkdir "$scratch/out/$name"
    tar -xf "$scratch/$name"_*.orig.tar.?z -C "$scratch/out/$name" --strip-components=1 --no-same-owner
done
mkdir -p "${output%/*}"
mv "$scratch/out" "$output"
