# shellcheck shell=bash
# Tells the host of each command that a script starts. The host alone judges (src/run/verdict).
# The marks travel in the output itself, so that the host also knows which command printed what.

exec 253>&1

# A command that failed for lack of room may have had its complaint thrown away. This one's reaches the host.
__check_room() {
    [[ -w /.synobuild ]] || return 0
    builtin printf '%16384s' '' 2>&253 >|/.synobuild/room || :
    : >|/.synobuild/room
}

# Usage: __mark KIND STATUS [PIPESTATUS... LAST_ARGUMENT]. The final argument puts $_ back.
__mark() {
    local IFS=$'\035' __command=${BASH_COMMAND:0:600} __name __program='' __makefile=''
    if [[ $1 == command ]]; then
        [[ ${BASH_SOURCE[1]-} != /.synobuild/* ]] || return 0
        __name=${__command#\"}
        if [[ $__name == \$* ]]; then
            __name=${__name#\$}
            __name=${__name#\{}
            __name=${__name%%[!A-Za-z0-9_]*}
            if [[ $__name == [A-Za-z_]* ]]; then __program=${!__name-}; fi
        fi
        if [[ -e Makefile || -e makefile || -e GNUmakefile ]]; then __makefile=yes; fi
    fi
    if [[ $2 != 0 ]]; then __check_room; fi
    local __pipe="${*:3}" __files="${BASH_SOURCE[*]}" __lines="${BASH_LINENO[*]}" __functions="${FUNCNAME[*]}"
    __program=${__program:0:200}
    builtin printf '\036synobuild\037%s\037%s\037%s\037%s\037%s\037%s\037%s\037%s\037%s\037%s\037%s\036' \
        "$1" "$2" "${__pipe%$'\035'*}" "${BASHPID:-$BASH_SUBSHELL}" "$BASH_SUBSHELL" "$__files" "$__lines" \
        "$__functions" "$__makefile" "${__program//[$'\n\036\037']/ }" "${__command//[$'\n\036\037']/ }" >&253 || :
}

# shellcheck source=replay.sh
if [ -d /.synobuild/replay ]; then . /.synobuild/step/replay.sh; fi
