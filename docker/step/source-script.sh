#!/bin/bash
# Sources one script of a project as the toolkit does: its #! line is ignored, and it may end with "return".
# Usage: source-script.sh SCRIPT

# shellcheck source=setup.sh
. /.synobuild/step/setup.sh
# shellcheck source=watch.sh
. /.synobuild/step/watch.sh
# shellcheck source=sharing.sh
. /.synobuild/step/sharing.sh

__guard_variables
__script=$1
if [ -d /.synobuild/replay ]; then trap __save_state EXIT; fi
set -T
trap 'case ${BASH_SOURCE-} in /pkgscripts*) ;; *) __mark command "$?" "${PIPESTATUS[@]}" "$_" ;; esac 2>/dev/null' DEBUG
# shellcheck disable=SC1090,SC2154
. "$__script" "$ThisProj"
{ __mark end $?; } 2>/dev/null
