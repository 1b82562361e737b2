#!/bin/bash
# Runs Podman's service apart from any of the host, with all its files in one folder. Usage: podman.sh FOLDER
set -eu

if [[ ${2-} != --inside ]]; then exec unshare --mount --net bash "$0" "$1" --inside; fi
for shared in /run /var/lib/containers; do
    mkdir -p $shared
    mount -t tmpfs tmpfs $shared
done
printf '[containers]\nnetns = "host"\ndefault_ulimits = []\n' >"$1/containers.conf"
(
    until [[ -S $1/podman.sock ]]; do sleep 0.01; done
    chmod 666 "$1/podman.sock"
) &
CONTAINERS_CONF=$1/containers.conf exec podman --root "$1/root" --runroot /run/podman --tmpdir /run/libpod \
    --runtime runc --storage-driver overlay --cgroup-manager cgroupfs --events-backend none system service --time 0 "unix://$1/podman.sock"
