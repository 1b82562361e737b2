# shellcheck shell=bash disable=SC2154
# Sourced by rustc.sh: reuses a dependency's library if the compiler, its flags and variables, and the bytes of each
# source and library that it read are the same. Build scripts always run.

# Sets $folder and $stem to where the library goes, and $externs to those that it uses.
# Fails if rustc could read what it does not list: a C library, or whatever a procedural macro likes.
plan_crate() {
    local argument previous='' name='' suffix='' kinds=''
    folder='' externs=()
    for argument; do
        case "$previous $argument" in
        '--crate-name '*) name=$argument ;;
        '--crate-type '*) kinds+=$argument ;;
        '--out-dir '*) folder=$argument ;;
        '-C extra-filename='*) suffix=${argument#*=} ;;
        '--extern '*)
            externs+=("${argument#*=}")
            [[ -e ${argument#*=} && -e $(mark_of "${argument#*=}") ]] || return
            ;;
        '-L dependency='*) ;;
        '-L '* | *' -'[lZo]* | *' -L'?* | *' @'* | *' --sysroot'* | *.json) return 1 ;;
        *profile-*use=* | *llvm-*=* | *incremental=* | *save-temps* | *split-debuginfo=* | *target-cpu=native*) return 1 ;;
        *' --emit'*) [[ $argument == --emit=dep-info,metadata || $argument == --emit=dep-info,metadata,link ]] || return ;;
        esac
        previous=$argument
    done
    stem=$name$suffix
    [[ ($kinds == lib || $kinds == rlib) && $folder && $suffix ]]
}

# A library that has this file leads to no procedural macro.
mark_of() {
    echo "${1%.*}.plain"
}

crate_key() (
    set -o pipefail
    unset CARGO_MAKEFLAGS MAKEFLAGS MFLAGS CARGO_BUILD_JOBS NUM_JOBS HOSTNAME OLDPWD
    { printf '%s\0' "$environment" "$PWD" "$@" && export -p && sha256sum -- "$1" "${externs[@]}"; } | sha256sum
)

restore_crate() {
    [[ ! $recompile && -f $entry ]] && tar -xzmf "$entry" -C "$folder" && sha256sum --status -c "$folder/$stem.sums" && return
    rm -f "$folder/lib$stem".{rmeta,rlib}
    return 1
} 2>/dev/null

keep_crate() (
    set -e -o pipefail
    # Each file that rustc read has an empty rule in its list.
    sed -n 's/\\ / /g; /^[^#].*:$/s/:$//p' "$folder/$stem.d" | tr '\n' '\0' >"$folder/$stem.read"
    # Nor does it list what the assembler takes in.
    [[ ! $(xargs -0 grep -liE '\.(incbin|include)[ \]' <"$folder/$stem.read") ]] || exit
    xargs -0 sha256sum <"$folder/$stem.read" >"$folder/$stem.sums"
    mkdir -p "${entry%/*}"
    draft=$(mktemp "$entry.XXXXXX")
    cd "$folder"
    tar -cf - "$stem".{d,sums,said} "lib$stem".r* | gzip -1 >"$draft"
    mv "$draft" "$entry"
) 2>/dev/null

# Usage: compile_crate RUSTC ARGUMENT...
compile_crate() {
    local folder stem externs key entry
    local -x TAR_OPTIONS=''
    if ! plan_crate "$@" || ! key=$(crate_key "$@"); then exec "$@"; fi
    entry=$cache/crates/${key%% *}
    : >"$(mark_of "$folder/lib$stem.rlib")"
    if restore_crate; then exec cat "$folder/$stem.said" >&2; fi
    # Cargo starts on the next crate as soon as a message says that it may.
    { "$@" 2>&1 >&3 3>&- | tee "$folder/$stem.said" >&2 && ((PIPESTATUS[0] == 0)) || return; } 3>&1
    keep_crate
    return 0
}
