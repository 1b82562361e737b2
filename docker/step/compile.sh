# shellcheck shell=bash disable=SC2154
# Sourced by the compiler wrappers of both toolchains. Gives each compilation the compiler cache and one of the CPUs.

# The first is this project's alone. All steps share the second, so it is read-only, which locks and pipes do not mind.
__cache=/var/cache/synobuild
__pool=/.synobuild/cpus
# shellcheck source=/dev/null
. /.synobuild/machine

# A CPU is a lock on a file that all steps share, so a step that is killed loses none. The pipe only wakes a waiter
# and names a CPU worth trying: each byte is 64 + its number.
__offer_cpu() {
    local code
    printf -v code '%o' $((64 + $1))
    # shellcheck disable=SC2059
    printf "\\$code" >&251
}

# Called as a step starts, with the pipe kept open for as long as it runs.
__join_cpu_pool() {
    local cpu
    [ -p $__pool/free ] || return 0
    exec 251<>$__pool/free
    # Only into an empty pipe, or many steps would fill it.
    read -r -t 0 -u 251 && return
    for ((cpu = 0; cpu < __cpus; cpu++)); do __offer_cpu $cpu; done
}

__take_cpu() {
    local LC_ALL=C byte
    exec 251<>$__pool/free
    while :; do
        if read -r -n 1 -t 2 -u 251 byte; then
            printf -v __cpu '%d' "'$byte"
            __cpu=$(((__cpu & 255) - 64))
            ((__cpu >= 0 && __cpu < __cpus)) || continue
        else
            __cpu=$((RANDOM % __cpus))
        fi
        exec 252<$__pool/$__cpu
        /usr/bin/flock -n 252 && return
    done
}

# Where another platform is compiling the same file just now, its result will be in the cache in a moment.
__wait_for_twin() {
    local index code sum=0
    for ((index = 0; index < ${#1}; index++)); do
        printf -v code '%d' "'${1:index:1}"
        sum=$(((sum * 31 + code) & 1023))
    done
    exec 250>>$__cache/twin-$sum
    /usr/bin/flock 250
}

# Usage: __compile CHECK COMPILER ARGUMENT... CHECK tells ccache how to know the compiler.
__compile() {
    local check=$1 argument compiles='' source='' status
    shift
    for argument; do
        case $argument in
        -c) compiles=yes ;;
        -*) ;;
        *.c | *.cc | *.cpp | *.cxx | *.C | *.S) source=$argument ;;
        esac
    done
    # Feature probes are too small to cache, and a waiting configure would hold its whole step up.
    case $compiles:$source in :* | *: | *conftest* | */CMakeTmp/* | */CMakeScratch/*) exec "$@" ;; esac

    if [ -x /usr/bin/ccache ]; then
        # An object is known by the preprocessor's output, which ignores -D flags that only name the platform.
        # The source's own bytes count too, for the columns in debugging data.
        export CCACHE_DIR=$__cache/ccache CCACHE_MAXSIZE=2G CCACHE_COMPILERCHECK=$check CCACHE_EXTRAFILES=$source:/PkgVersion
        # Settings that an earlier build left in the cache must not count.
        export CCACHE_CONFIGPATH=/dev/null
        # ccache's quicker direct mode would miss a new header that hides an old one. Only that mode reads this
        # variable, so it now holds for as long as nothing changes but the text of C files.
        export OBJC_INCLUDE_PATH=${OBJC_INCLUDE_PATH:+$OBJC_INCLUDE_PATH:}/nonexistent/$__surroundings
        if [ "$__recompile" ]; then export CCACHE_RECACHE=1; fi
        set -- /usr/bin/ccache "$@"
    fi
    if [ "$__cpus" = 0 ] || [ ! -p $__pool/free ] || [ ! -x /usr/bin/flock ]; then exec "$@"; fi
    if [ "$__has_twin" ]; then __wait_for_twin "$PWD/$source"; fi
    __take_cpu
    "$@" 250>&- 251>&- 252>&-
    status=$?
    exec 252>&-
    __offer_cpu "$__cpu"
    exit $status
}
