# shellcheck shell=bash disable=SC2154
# Reuses an object if the compiler, its flags, the preprocessor's output and the bytes of each file that it read are the
# same. The output alone would miss white space, and the files alone a new header that hides an old one.

# With these, only the preprocessor reads files, and only the object is written. Any other flag compiles afresh.
__is_plain_flag() {
    case $1 in
    -W[ap],* | -gsplit-dwarf | -m*=native | -fdump-* | -fprofile-* | -fauto-profile*) return 1 ;;
    -[DUIOWLlmg]* | -isystem* | -iquote* | -idirafter* | --sysroot=* | -std=* | -ansi | -pedantic* | -w | -nostdinc*) ;;
    -pipe | -pthread | -static* | -shared | -pie | -no-pie | -rdynamic | -s | --param=* | -fno-* | -fpi[ce] | -fPI[CE]) ;;
    -fcommon | -fwrapv | -ftrapv | -fexceptions | -frtti | -fpermissive | -fopenmp | -ffreestanding | -fgnu89-inline) ;;
    -f*-sections | -f*signed-char | -f*unwind-tables | -f*-prefix-map=* | -fvisibility* | -fstack-*protect* | -fcf-protection*) ;;
    -fstrict-* | -fomit-frame-pointer | -finline* | -funroll-* | -ftree-vectorize | -f*-math | -falign-* | -fbuiltin) ;;
    -fdiagnostics-color* | -fdiagnostics-show-* | -fmessage-length=* | -fmax-errors=* | -fms-extensions | -fshort-*) ;;
    *) return 1 ;;
    esac
}

# Sets $object, and $preprocess to a command that also writes the list of headers that the project asks for.
# Fails unless the compiler is to make one object of one C or C++ file.
__plan_preprocessing() {
    local lists='' list='' target='' inputs=0
    preprocess=("$1" -E -fpch-preprocess) object=''
    shift
    while (($#)); do
        case $1 in
        -c | -Wa,--noexecstack) shift && continue ;;
        -o) object=$2 && shift && shift && continue ;;
        -MF | -MT | -MQ | -include | -[DUIL] | -isystem | -iquote | -idirafter | --param)
            if [[ $1 == -MF ]]; then list=yes; elif [[ $1 == -M? ]]; then target=yes; fi
            [[ $2 != - && $2 != /dev/* && $2 != /proc/* ]] || return
            preprocess+=("$1")
            shift
            ;;
        -MD | -MMD) lists=yes ;;
        -Wp,*,*,* | -Wp,*,-* | -Wp,*,/dev/*) return 1 ;;
        -MP | -Wp,-MD,* | -Wp,-MMD,* | -Wp,-[DU]*) ;;
        -*) __is_plain_flag "$1" || return ;;
        [!@]*.c | [!@]*.cc | [!@]*.cpp | [!@]*.cxx | [!@]*.C) inputs=$((inputs + 1)) ;;
        *) return 1 ;;
        esac
        preprocess+=("$1")
        shift
    done
    if [[ ! $object ]]; then object=${source##*/} && object=${object%.*}.o; fi
    if [[ $lists && ! $list ]]; then preprocess+=(-MF "${object%.*}.d"); fi
    if [[ $lists && ! $target ]]; then preprocess+=(-MQ "$object"); fi
    [[ $inputs == 1 && -f $source && ($object == *.o || $object == *.lo || $object == *.obj) ]]
}

# Usage: __object_key COMPILER ARGUMENT... The preprocessor's output, in $work.i, has a line for each file that it entered.
__object_key() (
    set -f -o pipefail
    variables=$PATH:${LD_LIBRARY_PATH-}:${LANG-}:${LC_ALL-}:${LC_CTYPE-}:${LC_MESSAGES-}:${SOURCE_DATE_EPOCH-}
    export PATH=/usr/bin:/bin LC_ALL=C
    IFS=$'\n'
    # A precompiled header stands for files that are not named.
    headers=$(sed -n 's/^# [0-9]* "\([^<].*\)" 1\( [34]\)*$/\1/p; /^#pragma GCC pch_preprocess/Q1' "$work.i") || exit
    [[ $IFS$headers != *$IFS/dev/* ]] || exit
    # shellcheck disable=SC2086
    { printf '%s\0' "$__environment" "$PWD" "$variables" "$@" && sha256sum -- "$1" "$source" $headers - <"$work.i"; } | sha256sum
) 2>/dev/null

# gzip's checksum finds a damaged entry.
__restore_object() {
    [[ ! $__recompile && -f $entry.gz ]] && command -p rm -f -- "$object" || return
    command -p gzip -dc 2>/dev/null <"$entry.gz" >"$object" || return
    if [[ -f $entry.said ]]; then printf '%s\n' "$(<"$entry.said")" >&2; fi
}

# Not if the assembler took a file in, by .include or .incbin, or if a file changed while the compiler ran.
__keep_object() {
    local IFS=' ' name=${source##*/} rule draft=$entry.$RANDOM$BASHPID
    # shellcheck disable=SC2162
    read -a rule <"$work.d" || return
    # The assembler always lists the source's name, and would not list a file of that name twice.
    [[ ${rule[*]} == "$object: $name" && (! -e $name || $name -ef $source) ]] || return
    [[ $(__object_key "$@") == "$key" ]] || return
    [[ -d ${entry%/*} ]] || command -p mkdir -p "${entry%/*}"
    [[ ! $__said ]] || printf '%s\n' "$__said" >"$entry.said" || return
    if command -p gzip -1 <"$object" >"$draft"; then command -p mv "$draft" "$entry.gz"; else command -p rm -f "$draft"; fi
} 2>/dev/null

# Usage: __make_object COMPILER ARGUMENT...
__make_object() {
    local work=/.synobuild/compiling-$BASHPID status=0 preprocess object key entry
    # These change which programs run, or what else they write.
    local unusual=${COMPILER_PATH-}${GCC_EXEC_PREFIX-}${GCC_COMPARE_DEBUG-}${LD_PRELOAD-}${DEPENDENCIES_OUTPUT-}${SUNPRO_DEPENDENCIES-}
    if [[ $unusual || $__skips_objects || ${CCACHE_DISABLE-} || ! -w /var/cache/synobuild ]] || ! __plan_preprocessing "$@"; then
        __run_compiler "$@"
        return
    fi
    if "${preprocess[@]}" 2>/dev/null >"$work.i" </dev/null && key=$(__object_key "$@"); then
        entry=/var/cache/synobuild/objects/${key%% *}
        __restore_object || { __run_compiler "$@" -pipe "-Wa,--MD,$work.d" && { __keep_object "$@" || :; }; } || status=$?
    else
        __run_compiler "$@" || status=$?
    fi
    command -p rm -f "$work.i" "$work.d"
    return $status
}
