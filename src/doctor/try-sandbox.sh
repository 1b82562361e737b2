#!/bin/bash
# Tries what the local runner needs, in the current folder, as root of new user and mount namespaces.
set -eu

try_overlay() {
    mkdir -p top/{lower,upper,work,root}
    mount -t overlay -o userxattr,volatile,lowerdir=top/lower,upperdir=top/upper,workdir=top/work overlay top/root
}

if ! try_overlay 2>/dev/null; then
    mount -t tmpfs tmpfs top
    try_overlay
    echo 'in memory'
fi
bwrap --bind / / --proc /proc --unshare-pid true
