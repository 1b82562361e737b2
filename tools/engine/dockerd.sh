#!/bin/bash
# Runs dockerd apart from any engine of the host. Usage: dockerd.sh DOCKERD_OPTION...
set -eu
export PATH=$PATH:/usr/sbin:/sbin

if [[ ${1-} != --inside ]]; then exec unshare --mount --net bash "$0" --inside "$@"; fi
shift
# dockerd would use a containerd that it finds here.
mkdir -p /run/containerd
mount -t tmpfs tmpfs /run/containerd
exec dockerd "$@"
