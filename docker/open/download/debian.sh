# shellcheck shell=bash
# Sourced by the scripts that take files from Debian's packages. apt verifies each, and none is installed or run.
set -euo pipefail

here=${BASH_SOURCE[0]%/*}
work=/.synobuild/work
mkdir -p $work/{lists,archives}/partial

# The host's proxy and mirror, and Debian's suites, as NAME=VALUE with a NUL after each.
while IFS= read -r -d '' pair; do export "${pair?}"; done <"$here/variables"

# apt cannot become its own user where there is only one.
apt=(apt-get -q -c "$here/apt.conf" -o APT::Sandbox::User=root -o "Dir::State::Lists=$work/lists" -o "Dir::Cache=$work"
    -o Dir::Etc::SourceList="$work/sources.list" -o Dir::Etc::SourceParts=/nonexistent -o Acquire::Languages=none)

# By default, the one that the base was made from.
# shellcheck disable=SC2016
mirror=${SYNOBUILD_DEBIAN_MIRROR:-$(apt-get -o "Dir::Cache=$work" indextargets --no-release-info --format '$(REPO_URI)' "Release: $DEBIAN_BASE" | sed -n 1p)}

# Reads one release's index. Usage: use_release NAME [ANOTHER_SOURCE]
use_release() {
    printf '%s\n' "deb $mirror $1 main" "${@:2}" >$work/sources.list
    "${apt[@]}" --error-on=any update
}

# Usage: unpack FOLDER PACKAGE...
unpack() {
    local debs
    debs=$(mktemp -d -p $work)
    mkdir -p "$1"
    (cd "$debs" && "${apt[@]}" download "${@:2}")
    echo unpacking
    find "$debs" -name '*.deb' -print0 | xargs -0 -P "$(nproc)" -I{} dpkg-deb -x {} "$1"
    rm -r "$debs"
}
