#!/bin/bash
# Unpacks a job's files from the container's input, then runs its command. The engine's own upload takes ten times as long.
# Usage: receive.sh LENGTH COMMAND... The tar comes in Base64, as an engine may look for its detach keys in the input.
set -o pipefail
export PATH=/usr/sbin:/usr/bin:/sbin:/bin
# Without -P, tar makes some links last, over what a later layer has put there.
{ head -c "$1" | base64 -d | tar -xpPf - --numeric-owner -C /; } 2>/dev/null || exit 125
shift
exec "$@"
