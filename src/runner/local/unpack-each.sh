#!/bin/bash
# Unpacks the nth archive into ./n. Runs as root of a user namespace. Usage: unpack-each.sh FILES.tar...
set -euo pipefail
umask 022

count=0
for archive; do
    mkdir $count
    tar --force-local -xpf "$archive" --no-same-owner --warning=no-timestamp -C $((count++))
done
