# shellcheck shell=bash disable=SC2034
# Sourced by the compiler wrappers of both toolchains. A configure script calls them hundreds of times, so this is short.

# Usage: __run_compiler COMMAND... Leaves its messages in $__said, and prints them.
__run_compiler() {
    local status=0
    { __said=$("$@" 2>&1 >&249 249>&- 251>&- 252>&-) || status=$?; } 249>&1
    if [[ $__said ]]; then printf '%s\n' "$__said" >&2; fi
    if [[ $__said == *'No space left on device'* ]]; then echo '/.synobuild/step: No space left on device' 2>/dev/null >&253; fi
    # Also where the script would take this failure for an answer. See sharing.sh.
    if [[ $__said == *poison*SYNO_* ]]; then printf '%s\n' "$__said" >>/.synobuild/platform-asked; fi
    return $status
}

# Usage: __compile COMPILER ARGUMENT... It does not return.
__compile() {
    local argument previous='' compiles='' source='' poison=/.synobuild/withheld.h
    for argument; do
        case $argument in
        -c) compiles=yes ;;
        -traditional* | --traditional*) poison='' ;;
        # GCC takes a precompiled header only if nothing was included before it.
        *c-header | *c++-header) : >>/.synobuild/precompiles ;;
        -*) ;;
        *.h | *.hh | *.hpp | *.hxx | *.H) [[ $previous == -[ioM]* || " $* " == *' -'[EM]* ]] || : >>/.synobuild/precompiles ;;
        *.gch) : >>/.synobuild/precompiles ;;
        *.c | *.cc | *.cpp | *.cxx | *.C | *.S) source=$argument ;;
        esac
        previous=$argument
    done
    if [[ -s $poison && ! -e /.synobuild/precompiles ]]; then set -- "$1" -include "$poison" "${@:2}"; else poison=''; fi
    case $compiles:$source in
    # Feature probes are too small to cache, and a waiting configure would hold its whole step up.
    :* | *: | *conftest* | */CMakeTmp/* | */CMakeScratch/*)
        [[ $poison ]] || exec "$@"
        __run_compiler "$@"
        exit
        ;;
    esac
    # shellcheck source=/dev/null
    . /.synobuild/machine
    # shellcheck source=cpu-pool.sh
    . /.synobuild/step/cpu-pool.sh
    # shellcheck source=object-cache.sh
    . /.synobuild/step/object-cache.sh
    __on_a_cpu __make_object "$@"
    exit
}
