#!/bin/bash
# Runs an sshd that is not installed, with the account and folder that it expects. Usage: sshd.sh SSHD OPTION...
set -eu

if ((EUID != 0)); then exec "$@"; fi
if [[ $1 != --inside ]]; then exec unshare --mount bash "$0" --inside "$@"; fi
shift
mount -t tmpfs -o mode=755 tmpfs /run
mkdir /run/sshd
printf '%s\n' 'root:x:0:0::/run:/bin/sh' 'sshd:*:65534:65534::/run/sshd:/bin/false' >/run/passwd
# No password fits this hash, and yet the account does not count as locked.
echo 'root:NP:20000::::::' >/run/shadow
mount --bind /run/passwd /etc/passwd
mount --bind /run/shadow /etc/shadow
exec "$@"
