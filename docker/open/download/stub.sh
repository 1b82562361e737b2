#!/bin/bash
# Lies where a large program will, in /opt/synobuild/on-demand/PART, until a step first runs it.
path=$(command -p readlink -f "$0")
part=${path#/opt/synobuild/on-demand/}
# shellcheck source=../../step/ask-for-part.sh
if [[ -f /.synobuild/step/ask-for-part.sh ]]; then . /.synobuild/step/ask-for-part.sh && __ask_for_part "${part%%/*}"; fi
echo "$path is not deployed. With a network, run: synobuild env deploy" >&2
exit 127
