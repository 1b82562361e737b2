# shellcheck shell=bash disable=SC2154
# Sourced by cargo.sh: Cargo builds in a folder that ends with the step, as most of it is of no use in a step's result.

open_target() {
    built=$scratch/cargo$root/target own=$scratch/cargo$root/own-packages
    mkdir -p "${built%/*}"
    exec 9>>"$own"
    flock 9
    # The script has cleaned up.
    [[ -d $visible ]] || rm -rf "$built"
    # Cargo links these anew each time, so what is there afterwards is this command's.
    rm -f "$built"/*-*-*/*/{,examples/}* 2>/dev/null
    export SYNOBUILD_CARGO=$own
}

# Copies what was built to target/TRIPLE/PROFILE, and to target/PROFILE where a build for this machine would have it.
show_results() {
    local triple=$rust_triple profile into name
    [[ ! $SYNOBUILD_FOR_BUILD_MACHINE ]] || triple=$build_cpu-unknown-linux-gnu
    for profile in "$built/$triple"/*/; do
        [[ -d $profile/.fingerprint ]] || continue
        profile=${profile%/}
        for into in "$visible/$triple/${profile##*/}" "$visible/${profile##*/}"; do
            [[ $into != "$profile" ]] || continue
            mkdir -p "$into"
            into=$(readlink -f "$into")
            (
                cd "$profile" || exit
                find . examples -maxdepth 1 -type f ! -name '.*' ! -name '*.d' ! -name '*.rlib' -print0
                # Build scripts leave manual pages and completions there.
                [[ ! $own ]] || sort -u "$own" | while IFS= read -r name; do
                    find "build/$name"-*/out -type f ! -name '*.[oa]' -print0
                done
            ) 2>/dev/null | (cd "$profile" && xargs -0 -r cp --remove-destination --parents -t "$into")
        done
    done
}
