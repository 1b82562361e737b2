# shellcheck shell=bash disable=SC2154,SC2086
# The end of compile.sh: runs a compilation through ccache, on one of the CPUs. It has $check, $source and $object from there.

# shellcheck source=/dev/null
. /.synobuild/machine
# shellcheck source=cpu-pool.sh
. /.synobuild/step/cpu-pool.sh

# Locks a file that stands for this compilation. Where another platform is at it just now, its result will be in the
# cache in a moment.
__lock_record() {
    record=$PWD/$source-$object
    record=${record//[!A-Za-z0-9._-]/+}
    if ((${#record} > 200)); then record=${record: -200}; fi
    record=$__cache/lookups/$__compilers/$record
    [[ -w ${record%/*} ]] && exec 250>>"$record" && /usr/bin/flock 250
}

# Sets $list to the file in which the compiler will name all that it reads, or to "ours" if we may ask for one.
# There is none if the project asks for a list of another kind, or may do so where we cannot see it.
__choose_list() {
    local argument previous='' kinds=${DEPENDENCIES_OUTPUT-}${SUNPRO_DEPENDENCIES-} mentions=''
    for argument; do
        case $previous in -MF) list=$argument ;; esac
        case $argument in
        -D*) ;;
        -MF | -MP | -MT | -MQ) mentions=yes ;;
        -M* | -Wp,*-M* | -Xpreprocessor | --write-*dependencies | @* | *specs* | -B* | -wrapper) kinds+=$argument ;;
        esac
        previous=$argument
    done
    if [[ ! $kinds$mentions && -w /.synobuild ]]; then
        list=ours
    elif [[ $kinds != -MD ]]; then
        list=''
    fi
}

__set_ccache_up() {
    local surroundings=$__surroundings
    # An object is known by the preprocessor's output, which ignores -D flags that only name the platform.
    # The source's own bytes count too, for the columns in debugging data.
    export CCACHE_DIR=$__cache/ccache CCACHE_MAXSIZE=2G CCACHE_COMPILERCHECK=$check CCACHE_EXTRAFILES=$source:/PkgVersion
    # Settings that an earlier build left in the cache must not count.
    export CCACHE_CONFIGPATH=/dev/null
    if [ "$__recompile" ]; then export CCACHE_RECACHE=1; fi
    if [ -e $__cache/lists-mislead ]; then
        surroundings+=-preprocessed
    elif [[ $token ]]; then
        # Not every ccache knows that these count.
        surroundings=$token-${SOURCE_DATE_EPOCH-}-${GCC_EXEC_PREFIX-}
        # The cache has nothing to find yet, and preprocessing twice would cost a third more.
        if [[ $is_new ]]; then export CCACHE_DEPEND=1; fi
    elif [[ $list && ! $__has_twin && -e /.synobuild/first-build ]]; then
        export CCACHE_DEPEND=1
    fi
    [[ ! -w $__cache || -e $__cache/used-$__compilers ]] || : >>"$__cache/used-$__compilers"
    # ccache's quicker direct mode would miss a new header that hides an old one. Only that mode reads this variable, so
    # it now holds as long as the lookups do, or without their list, as nothing changes but the text of C files.
    export OBJC_INCLUDE_PATH=${OBJC_INCLUDE_PATH:+$OBJC_INCLUDE_PATH:}/nonexistent/$surroundings
}

__run() {
    "${ccache[@]}" "$@" "${more[@]}" 250>&- 251>&- 252>&-
}

# An attempt in vain costs a third of a compilation, so a lone platform makes no more once a file has used the macros.
__run_with_lookups() {
    if [[ $uses_macros != yes ]] && [[ ! $is_new || $__has_twin || ! -e /.synobuild/uses-macros ]] && __withhold_macros "$@"; then
        __compile_for_any_platform __run "${neutral[@]}" && return
        __run "$@" || return
        : >>/.synobuild/uses-macros
        uses_macros=yes
    else
        if [[ $is_new && -e /.synobuild/uses-macros ]]; then uses_macros=yes; fi
        __run "$@"
    fi
}

__cpu='' list='' more=() ccache=() token='' uses_macros='' is_new=''
if [ -x /usr/bin/ccache ]; then ccache=(/usr/bin/ccache); fi
if [ "$__cpus" != 0 ] && [ -p $__wakes ] && [ -x /usr/bin/flock ]; then
    if [[ $__may_use_lists ]]; then __choose_list "$@"; fi
    if [[ $list && ${ccache[0]} && ${LD_PRELOAD-} == "$__preload" && ! -e $__cache/lists-mislead ]]; then
        # shellcheck source=preload/lookups.sh
        . /.synobuild/step/preload/lookups.sh
        # shellcheck source=preload/any-platform.sh
        . /.synobuild/step/preload/any-platform.sh
        { __lock_record && __open_lookups 2>/dev/null; } || token=''
    elif [ "$__has_twin" ]; then
        __lock_record
    fi
    __take_cpu
    if [[ $list == ours ]]; then list=/.synobuild/read-$__cpu && more=(-MD -MF "$list"); fi
fi
if [[ ${ccache[0]} ]]; then __set_ccache_up; fi
[ "$__cpu" ] || exec "${ccache[@]}" "$@"
if [[ $token ]]; then __run_with_lookups "$@"; else __run "$@"; fi
status=$?
exec 252>&-
__offer_cpu "$__cpu"
if [[ $token ]]; then __close_lookups; fi
exit $status
