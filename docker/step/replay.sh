# shellcheck shell=bash disable=SC2154
# Takes the place of the marks in "synobuild shell --failed": stops the step where it failed, and saves the state of
# the script's shell. src/run/verdict/judge.ts says where that is.

__replay=/.synobuild/replay
while IFS= read -r -d '' __pair; do declare "$__pair"; done <$__replay/stop-at

__save_state() {
    local IFS=$' \t\n' __name
    [[ ! -e $__replay/stopped ]] || return 0
    {
        for __name in $(compgen -v); do
            case $__name in
            __* | _ | BASH* | COMP_* | EPOCH* | PS[0-4] | *RANDOM | IFS | FUNCNAME | PIPESTATUS | SECONDS | LINENO | \
                SHELLOPTS | SHLVL | UID | EUID | PPID | GROUPS | DIRSTACK | HISTCMD | PWD | TERM) ;;
            *) declare -p "$__name" || : ;;
            esac
        done
        shopt -p extglob || :
        declare -f
        printf 'cd %q\n' "$PWD"
    } >|$__replay/state 2>/dev/null
}

# Subshells take part, so the visits are counted in a file.
__is_stop() {
    local __visits
    [[ $__script == "$__stop_script" && $1 == "$__stop_file" && $2 == "$__stop_line" ]] || return 1
    builtin printf . >>$__replay/visits
    __visits=$(<$__replay/visits)
    ((${#__visits} >= __stop_visit))
}

__mark() {
    case $1 in
    start:*) __running=${1#start:} ;;
    command)
        [[ ${BASH_SOURCE[1]-} != /.synobuild/* ]] || return 0
        if __is_stop "${BASH_SOURCE[1]-}" "${BASH_LINENO[0]}"; then
            __save_state
            builtin printf '%s:%s' "${BASH_SOURCE[1]#/source/}" "${BASH_LINENO[0]}" >>$__replay/stopped
        fi
        # Each shell of the script leaves at its next command, and cleans nothing up.
        if [[ -e $__replay/stopped ]]; then trap - EXIT && exit 0; fi
        ;;
    end)
        __save_state
        if [[ $__script == "$__stop_script" ]]; then trap - EXIT; fi
        ;;
    exit) if [[ $__running == "$__stop_script" ]]; then exit 0; fi ;;
    esac
}
