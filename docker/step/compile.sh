# shellcheck shell=bash disable=SC2034
# Sourced by the compiler wrappers of both toolchains. A configure script calls them hundreds of times, so this is short.

# This project's alone.
__cache=/var/cache/synobuild
# From preload/make.sh.
__preload=/.synobuild/preload${0%/*}/library.so

# From now on, the compiler's own list of what it read is not enough to know an object by.
__distrust_lists() {
    [ ! -w $__cache ] || : >>$__cache/lists-mislead
}

# Usage: __compile CHECK COMPILER ARGUMENT... CHECK tells ccache how to know the compiler.
__compile() {
    local check=$1 argument previous='' compiles='' source='' object=''
    shift
    if [[ ! ${LD_PRELOAD-} && -f $__preload ]]; then export LD_PRELOAD=$__preload; fi
    # Feature probes are too small to cache, and a waiting configure would hold its whole step up.
    case " $*" in *[\ /]conftest.[cCS]*) exec "$@" ;; esac
    for argument; do
        case $argument in
        -c) compiles=yes ;;
        # A precompiled header hides the files that it was made from.
        *c-header | *c++-header) __distrust_lists ;;
        -*) ;;
        *.o | *.obj) object=$argument ;;
        *.h | *.hh | *.hpp | *.hxx | *.H) [[ $previous == -[iM]* || " $* " == *' -E '* ]] || __distrust_lists ;;
        *.c | *.cc | *.cpp | *.cxx | *.C | *.S) source=$argument ;;
        esac
        previous=$argument
    done
    case $compiles:$source in :* | *: | *conftest* | */CMakeTmp/* | */CMakeScratch/*) exec "$@" ;; esac
    # shellcheck source=cached-compile.sh
    . /.synobuild/step/cached-compile.sh
}
