#!/bin/bash
# Runs a command as root of new namespaces, in a workspace whose chroots get a /dev. Usage: in-namespace.sh COMMAND...
set -eu

if [ "$1" != --inside ]; then exec unshare --user --map-root-user --mount --pid --fork bash "$0" --inside "$@"; fi
shift
for root in build_env/*; do mount --rbind /dev "$root/dev"; done
"$@"
