# shellcheck shell=bash disable=SC2154,SC2086
# The end of compile.sh: runs a compilation through ccache, on one of the CPUs. It has $check and $source from there.

# shellcheck source=/dev/null
. /.synobuild/machine
# shellcheck source=cpu-pool.sh
. /.synobuild/step/cpu-pool.sh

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

# Sets $list to the file in which the compiler will name all that it reads, and $more to the flags for that.
# There is none if the project asks for a list of another kind, or may do so where we cannot see it.
__choose_list() {
    local argument previous='' kinds=${DEPENDENCIES_OUTPUT-}${SUNPRO_DEPENDENCIES-} mentions=''
    for argument; do
        case $previous in -MF) list=$argument ;; esac
        case $argument in
        -MF | -MP | -MT | -MQ) mentions=yes ;;
        -M* | -Wp,*-M* | -Xpreprocessor | --write-*dependencies | @* | *specs*) kinds+=$argument ;;
        esac
        previous=$argument
    done
    if [[ ! $kinds$mentions && -w /.synobuild ]]; then
        list=/.synobuild/read-$__cpu
        more=(-MD -MF "$list")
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
    elif [[ $list && -e /.synobuild/first-build ]]; then
        # The cache has nothing to find yet, and preprocessing twice would cost a third more.
        export CCACHE_DEPEND=1
    fi
    [[ ! -w $__cache || -e $__cache/used-$__compilers ]] || : >>"$__cache/used-$__compilers"
    # ccache's quicker direct mode would miss a new header that hides an old one. Only that mode reads this
    # variable, so it now holds for as long as nothing changes but the text of C files.
    export OBJC_INCLUDE_PATH=${OBJC_INCLUDE_PATH:+$OBJC_INCLUDE_PATH:}/nonexistent/$surroundings
}

__cpu='' list='' more=()
if [ "$__cpus" != 0 ] && [ -p $__pool/free ] && [ -x /usr/bin/flock ]; then
    if [ "$__has_twin" ]; then __wait_for_twin "$PWD/$source"; fi
    __take_cpu
    if [[ $__may_use_lists ]]; then __choose_list "$@"; fi
fi
if [ -x /usr/bin/ccache ]; then
    __set_ccache_up
    set -- /usr/bin/ccache "$@" "${more[@]}"
fi
[ "$__cpu" ] || exec "$@"
"$@" 250>&- 251>&- 252>&-
status=$?
exec 252>&-
__offer_cpu "$__cpu"
exit $status
