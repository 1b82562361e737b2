#!/bin/bash
# Opens a shell, or runs a command, with what a project's scripts see.
# Usage: shell.sh [COMMAND...]

if [ $# = 0 ] && [ -t 0 ]; then exec /bin/bash --rcfile /.synobuild/step/shell-rc.sh -i; fi
# shellcheck source=setup.sh
. /.synobuild/step/setup.sh
if [ $# = 0 ]; then eval "$(cat)"; else "$@"; fi
