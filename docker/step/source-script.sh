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

# Each subshell tells how its last command ended, which no other mark would in `echo "$(generate)"`. The redirections drop
# the mark before the trap's own command. An ERR trap that subshells inherit keeps bash from replacing them by that command.
__level=0 __errtrace=+E
__watch_subshells() {
    case $BASH_COMMAND in 'set '*E* | 'set '*errtrace*) __errtrace=-E ;; 'trap '*ERR*) set $__errtrace ;; esac
    [[ $__level != "$BASH_SUBSHELL" && ! -d /.synobuild/replay ]] || return 0
    __level=$BASH_SUBSHELL
    trap '{ __mark leave "$?" "${PIPESTATUS[@]}" "" 253>&252; } 252>&253 253>/dev/null 2>&253' EXIT
}

# A bare `wait` drops the statuses of its jobs. One of 128 or more is that of a job which the script has killed.
__job='' __jobs=''
__watch_jobs() {
    local __pid
    if [[ ${!-} != "$__job" ]]; then
        __job=${!-}
        if [[ $(builtin jobs -l %+) == *" $__job "* ]]; then __jobs+=" $__job" && __mark "job:$__job" 0; fi
    fi
    [[ $BASH_COMMAND == wait* ]] || return 0
    if [[ $BASH_COMMAND == wait ]]; then
        for __pid in $__jobs; do builtin wait "$__pid" || __mark "job:$__pid" $(($? < 127 ? $? : 0)); done
    fi
    __jobs=''
}

set -ET
trap '#' ERR
trap 'case ${BASH_SOURCE-} in /pkgscripts*) ;; *) __mark command "$?" "${PIPESTATUS[@]}" "$_"; __watch_subshells "$_"; __watch_jobs "$_" ;; esac 2>/dev/null' DEBUG
# shellcheck disable=SC1090,SC2154
. "$__script" "$ThisProj"
{ __mark end $?; } 2>/dev/null
