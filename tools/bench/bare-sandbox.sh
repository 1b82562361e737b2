#!/bin/bash
# The least that a step can cost: an overlay and bubblewrap around /bin/true. Runs as root of new namespaces, in an empty folder.
# Usage: bare-sandbox.sh ROOT
set -eu

mkdir upper work root
mount -t overlay -o "userxattr,volatile,lowerdir=$1,upperdir=upper,workdir=work" overlay root
exec bwrap --bind root / --dev /dev --proc /proc --unshare-pid --unshare-ipc --unshare-uts /bin/true
