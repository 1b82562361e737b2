#!/bin/bash
# Usage: install.sh install TOOL...  installs Debian's packages, if the index still has each line of locked.txt
#        install.sh lock TOOL...     leaves "TOOL PACKAGE VERSION SHA256" for each in /.synobuild/out/answer
set -eu

here=${0%/*}
command -v apt-get >/dev/null || {
    echo 'This root has no apt-get.'
    exit 1
}

mkdir -p "$here"/{lists,archives}/partial
# apt cannot become its own user where there is only one.
options=(-c "$here/apt.conf" -o APT::Sandbox::User=root -o "Dir::State::Lists=$here/lists" -o "Dir::Cache=$here")
if [ -s "$here/sources.list" ]; then
    options+=(-o "Dir::Etc::SourceList=$here/sources.list" -o Dir::Etc::SourceParts=/nonexistent)
fi
apt-get "${options[@]}" -q update

# Usage: describe PACKAGE[=VERSION]
describe() {
    apt-cache "${options[@]}" show --no-all-versions "$1" 2>/dev/null | awk '/^(Package|Version|SHA256): / { print $2 }' | head -3 | xargs
}

if [ "$1" = lock ]; then
    mkdir -p /.synobuild/out
    for tool in "${@:2}"; do echo "$tool $(describe "$tool")"; done >/.synobuild/out/answer
    exit
fi
while read -r package version sha256; do
    [ "$(describe "$package=$version")" = "$package $version $sha256" ] || { echo "refusal dropped $package $version" && exit 1; }
done <"$here/locked.txt"
if [ -s "$here/locked.txt" ]; then options+=(--allow-downgrades); fi
DEBIAN_FRONTEND=noninteractive apt-get "${options[@]}" -qy install --no-install-recommends "${@:2}"
