#!/bin/bash
# Copies the packages of a first build for x64 from the mirror, and makes a root that stands in for the image debian:12-slim.
# Usage: seed-base-mirror.sh FOLDER
set -euo pipefail

# shellcheck source=../src/toolchains/open/mmdebstrap.sh
. "${0%/*}/../src/toolchains/open/mmdebstrap.sh"
# shellcheck source=mirror-files.sh
. "${0%/*}/mirror-files.sh"

copy "dists/$DEBIAN_BASE/InRelease"
copy "dists/$DEBIAN_BASE/main/binary-amd64/Packages.xz"
mkdir -p "$scratch/lists/partial"
echo "deb [trusted=yes] file:$scratch/debian $DEBIAN_BASE main" >"$scratch/sources.list"
apt=(apt-get -qq -o "Dir::State::Lists=$scratch/lists" -o "Dir::Cache=$scratch" -o Dir::State::status=/dev/null
    -o "Dir::Etc::SourceList=$scratch/sources.list" -o Dir::Etc::SourceParts=/nonexistent)
"${apt[@]}" update
cat "${0%/*}"/../docker/{packages,on-demand}.txt |
    xargs "${apt[@]}" --print-uris --no-install-recommends install '?essential' mawk usr-is-merged usrmerge bubblewrap \
        g++-12-multilib-i686-linux-gnu glibc-source patchelf |
    sed -n "s|^'file:$scratch/debian/\\([^']*\\)'.*|\\1|p" | while read -r path; do copy "$(printf '%b' "${path//%/\\x}")"; done

make_root - --include=apt --format=tar --skip=output/dev >"$scratch/slim.tar"
mkdir -p "$1"
mv "$scratch"/{debian,slim.tar} "$1"
