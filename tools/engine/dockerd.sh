#!/bin/bash
# Runs dockerd apart from any engine of the host. Usage: dockerd.sh FOLDER NODE DOCKERD_OPTION...
# NODE is empty, or the network namespace and host name of a swarm's node, which has FOLDER at /run/node.
set -eu
export PATH=$PATH:/usr/sbin:/sbin

if [[ $1 != --inside ]]; then
    if [[ $2 ]]; then exec nsenter --net="/run/netns/$2" unshare --mount --uts bash "$0" --inside "$@"; fi
    exec unshare --mount --net bash "$0" --inside "$@"
fi
folder=$2 node=$3
shift 3
# dockerd would use a containerd that it finds here.
mkdir -p /run/containerd
mount -t tmpfs tmpfs /run/containerd
if [[ $node ]]; then
    hostname "$node"
    mount -t tmpfs tmpfs /run
    ln -s "$folder" /run/node
fi
exec dockerd "$@"
