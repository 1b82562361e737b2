#!/bin/bash
# Runs a project's configure script, unless configure-cache.sh can put back what it left last time.
# Usage: configure.sh SCRIPT ARGUMENT...

__end='configure.sh has ended with'

# The project's variables and functions are for its script, and must not change what our tools do.
__cache() {
    /usr/bin/env -i PATH=/usr/bin:/bin LC_ALL=C /bin/bash /.synobuild/step/configure-cache.sh "$@"
}

# Shows and keeps the output. It ends at a mark, as a daemon may hold the pipe open.
__relay() {
    local line LC_ALL=C
    while IFS= read -r line; do
        if [[ $line == *"$__end "* ]]; then
            printf %s "${line%"$__end "*}" && printf %s "${line%"$__end "*}" >&3
            return "${line##* }"
        fi
        printf '%s\n' "$line" && printf '%s\n' "$line" >&3
    done
    return 1
}

# Only where it reads nothing, and all its output goes to the step's log.
[[ /dev/fd/0 -ef /dev/null && /dev/fd/1 -ef /dev/fd/253 && /dev/fd/2 -ef /dev/fd/253 && -f $1 && -x $1 ]] || exec "$@"
{ printf '%s\0' "$PWD" "$@" && umask && export -p && export -f; } >>/.synobuild/configure/calls || exec "$@"
__cache before
case $? in
0) exit 0 ;;
10) ;;
11) echo "$1: error: its earlier result could not be put back. Build with --force." && exit 1 ;;
*) exec "$@" ;;
esac

{
    "$@" 2>&1
    echo "$__end $?"
} | __relay 3>/.synobuild/configure/output || exit
__cache after || :
