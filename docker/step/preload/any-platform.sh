# shellcheck shell=bash disable=SC2154
# Platforms' flags differ in macros such as SYNO_AVOTON, which few files use. So a file is first compiled without them,
# and its object serves all platforms. Their names are poisoned: if the compiler meets one, even pasted together, it fails.

__poison=/.synobuild/platform-macros.h

# Sets $neutral to the command without them. Fails if it has none, or if they could show in its output unused.
__withhold_macros() {
    local argument has_any='' names="(${__platform_macros// /|})"
    [[ $__platform_macros && $source != *.S ]] || return 1
    neutral=("$1" -include "$__poison" -Wfatal-errors)
    shift
    for argument; do
        case $argument in
        *SYNO_*)
            if [[ $argument =~ ^-D$names(=|$) ]]; then has_any=yes && continue; fi
            [[ ! $argument =~ $names ]] || return 1
            ;;
        -D*) ;;
        -g*3 | -flto* | -f*record-* | -fdump-* | -fpreprocessed | -traditional* | -save-temps* | -[dx]* | -[HvES] | -Wp,* | -imacros* | --i*)
            return 1
            ;;
        esac
        neutral+=("$argument")
    done
    [[ $has_any ]]
}

# Usage: __compile_for_any_platform COMMAND... Says nothing if it fails.
__compile_for_any_platform() {
    local said=/.synobuild/said-$__cpu
    "$@" 2>"$said" || return 1
    if [[ -s $said ]]; then /bin/cat "$said" >&2; fi
    [[ $list == /.synobuild/* ]] || LC_ALL=C awk -v unwanted=$__poison -f /.synobuild/step/preload/drop-prerequisite.awk "$list" </dev/null
}
