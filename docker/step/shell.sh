#!/bin/bash
# Opens a shell, or runs a command, with what a project's scripts see. With /.synobuild/replay, the step runs first.
# Usage: shell.sh [COMMAND...]

if [ -d /.synobuild/replay ]; then
    xargs -0 /usr/bin/env -i PATH="$PATH" HOME="$HOME" </.synobuild/replay/command >&2
    if [ -e /.synobuild/replay/stopped ]; then
        echo "Stopped at the failure, with the script's variables and folder." >&2
        echo "The script would go on at $(</.synobuild/replay/stopped)." >&2
    elif [ -e /.synobuild/replay/state ]; then
        echo "Stopped at the script's end, with its variables and folder." >&2
    fi
fi

if [ $# = 0 ] && [ -t 0 ]; then exec /bin/bash --rcfile /.synobuild/step/shell-rc.sh -i; fi
# shellcheck source=shell-rc.sh
. /.synobuild/step/shell-rc.sh
if [ $# = 0 ]; then eval "$(cat)"; else "$@"; fi
