#!/bin/bash
# Usage: install.sh install TOOL...  installs Debian's packages, if the index still has each line of locked.txt
#        install.sh lock TOOL...     leaves "TOOL PACKAGE VERSION SHA256" for each in /.synobuild/out/answer
set -euo pipefail

here=${0%/*}
command -v apt-get >/dev/null || {
    echo 'This root has no apt-get.'
    exit 1
}

work=$here
# shellcheck source=../../../debian/mirrors.sh
. "$here/mirrors.sh"
options=("${apt[@]:1}")
if [ -s "$here/own.list" ]; then
    cp "$here/own.list" "$work/sources.list"
    apt-get "${options[@]}" update
elif [ -f "$here/on-base" ]; then
    use_release "$DEBIAN_BASE"
    add_security "$DEBIAN_BASE"
    need_versions "$here/locked.txt" "$DEBIAN_BASE"
else
    options=("${apt_options[@]}")
    apt-get "${options[@]}" update
fi

# Usage: describe PACKAGE[=VERSION]
describe() {
    { apt-cache "${options[@]}" show --no-all-versions "$1" 2>/dev/null || :; } | awk '/^(Package|Version|SHA256): / { print $2 }' | sed -n 1,3p | xargs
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
install=(apt-get "${options[@]}" -qy install --no-install-recommends "${@:2}")
# The base's gcc and g++ lie apart, and would not find the libraries and front ends of one that is installed.
if [[ -f $here/on-base && $("${install[@]}" --simulate || :) =~ Inst\ (gcc-12|cpp-12|libgcc-12-dev)\  ]]; then install+=(gcc g++); fi
DEBIAN_FRONTEND=noninteractive "${install[@]}"
