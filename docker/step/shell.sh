#!/bin/bash
# Opens a shell, or runs a command, with what a project's scripts see.
# Usage: shell.sh "SCRIPT..." [COMMAND...]. The scripts, which are names in SynoBuildConf, run first.

read -ra __scripts <<<"$1"
shift
for __script in "${__scripts[@]}"; do
    # shellcheck disable=SC1090,SC1091,SC2154
    (. /.synobuild/step/setup.sh && mkdir -p "$TmpInstDir" "$DebDevDir" && . "SynoBuildConf/$__script" "$ThisProj") </dev/null >&2
done

if [ $# = 0 ] && [ -t 0 ]; then exec /bin/bash --rcfile /.synobuild/step/shell-rc.sh -i; fi
# shellcheck source=setup.sh
. /.synobuild/step/setup.sh
if [ $# = 0 ]; then eval "$(cat)"; else "$@"; fi
