#!/bin/bash
# Installs the Debian packages that a project asks for. Usage: install.sh PACKAGE...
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
DEBIAN_FRONTEND=noninteractive apt-get "${options[@]}" -qy install --no-install-recommends "$@"
