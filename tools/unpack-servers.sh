#!/bin/bash
# Unpacks the servers that the tests start. Installing them would also start them on this machine's own ports.
# Usage: unpack-servers.sh FOLDER
set -euo pipefail

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
(cd "$scratch" && apt-get -qq -o "APT::Sandbox::User=$(id -un)" download docker-registry openssh-server)
for package in "$scratch"/*.deb; do dpkg-deb --extract "$package" "$scratch/files"; done
mkdir -p "${1%/*}"
mv "$scratch/files" "$1"
