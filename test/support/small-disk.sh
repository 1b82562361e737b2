#!/bin/bash
# Runs a command with a disk of 1 MB at FOLDER, then lists the results. Needs a mount namespace of its own.
# Usage: small-disk.sh FOLDER STORE COMMAND... If STORE is not empty, FOLDER is a store that gets its environments.

mkdir -p "$1"
mount -t tmpfs -o size=1m tmpfs "$1"
if [[ $2 ]]; then ln -s "$2"/{parts,locks} "$1"; fi
"${@:3}"
status=$?
echo "results:$(find result_spk -type f 2>/dev/null)" >&2
exit $status
