#!/bin/bash
# Unpacks a layer into ./unpacked as lower folders of an overlay. Runs as root of a user namespace.
# Usage: unpack-layer.sh [FILES.tar], with the deleted paths in ./deleted. Without an archive, the files are there already.
set -euo pipefail
umask 022

mkdir -p unpacked/files
# Large writes let Linux cache a file in large pieces, and a compiler then starts a tenth sooner.
if (($#)); then tar --force-local --record-size=4M -xpf "$1" --no-same-owner --warning=no-timestamp -C unpacked/files; fi

# Whiteouts have a folder of their own, where no link of the layer can redirect them.
if [[ -s deleted ]]; then
    mkdir unpacked/whiteouts
    cd unpacked/whiteouts
    xargs -0 dirname -z -- <../../deleted | sort -zu | xargs -0 mkdir -p --
    mknod ../whiteout c 0 0
    while IFS= read -r -d '' path; do
        ln -T ../whiteout "./$path" 2>/dev/null || mknod "./$path" c 0 0
    done <../../deleted
    rm ../whiteout
fi
