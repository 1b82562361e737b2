#!/bin/bash
# Runs a command for which ARM64 programs start, emulated. qemu is registered in a user namespace of its
# own, which takes Linux 6.7, and the host stays as it is. Usage: as-arm-host.sh SEED_STORE COMMAND...
set -euo pipefail

if [[ $1 != --inside ]]; then exec unshare --user --map-root-user --mount bash "$0" --inside "$@"; fi
store=$2
shift 2

scratch=$(mktemp -d)
trap 'umount "$scratch/formats" && rm -r "$scratch"' EXIT
# The emulator for steps is static, so it starts in any root.
for part in "$store"/parts/*/; do
    qemu=$part/unpacked/files/opt/synobuild/emulator/qemu-aarch64
    if [[ -f $qemu ]]; then cp "$qemu" "$scratch"; fi
done
mkdir "$scratch/formats"
mount -t binfmt_misc binfmt_misc "$scratch/formats"
magic='\x7fELF\x02\x01\x01\x00\x00\x00\x00\x00\x00\x00\x00\x00\x02\x00\xb7\x00'
mask='\xff\xff\xff\xff\xff\xff\xff\x00\xff\xff\xff\xff\xff\xff\xff\xff\xfe\xff\xff\xff'
echo ":arm64:M::$magic:$mask:$scratch/qemu-aarch64:FP" >"$scratch/formats/register"
"$@"
