# shellcheck shell=bash disable=SC2154
# Sourced by cargo.sh: keeps Cargo's target folder in the project's cache.
# Cargo tells a changed file by its date, and all sources have one date. So while it runs, a file has the date on which
# its content last changed.

# Prints "SUM  PATH" for the files of all projects that have Rust in them.
list_sources() {
    local project
    for project in /source/*; do
        [[ $root/ == "$project"/* || $(find "$project" -maxdepth 3 -name Cargo.toml | head -n 1) ]] || continue
        find "$project" \( -name .git -o -path "$visible" \) -prune -o -type f -print0
    done | xargs -0 -r md5sum
}

# Cargo does not know of all that a build script or the linker reads.
forget_own_packages() {
    local name any='[0-9a-f]'
    local hash=$any$any$any$any$any$any$any$any$any$any$any$any$any$any$any$any
    sort -u "$state/own" | while IFS= read -r name; do
        # shellcheck disable=SC2086
        rm -rf "$built"/{*,*/*}/{.fingerprint,build}/"$name"-$hash
    done
    : >"$state/own"
}

date_sources() {
    list_sources >"$scratch/sums"
    # Each line of `dated` is "DATE SUM  PATH", with 0 for a file that has never changed.
    awk -v now="$(date +%s.%N)" -v verdict="$scratch/others-changed" '
        FILENAME == ARGV[1] { date[substr($0, index($0, " ") + 1)] = $1; known = 1; next }
        { print ($0 in date ? date[$0] : known ? now : 0), $0 }
        !($0 in date) && !/\.(rs|md)$/ { printf "" >verdict }
    ' "$state/dated" "$scratch/sums" >"$state/draft"
    if [[ -e $scratch/others-changed ]]; then forget_own_packages; fi
    rm -f "$scratch/others-changed"
    mv "$state/draft" "$state/dated"

    local date path
    : >"$scratch/dates"
    grep -v '^0 ' "$state/dated" | while read -r date _ path; do
        # What this step made has a recent date already.
        [[ -f $path && $path -ot /.synobuild/pid || ! -e /.synobuild/pid ]] || continue
        echo "$(stat -c %Y "$path") $path" >>"$scratch/dates"
        touch -d "@$date" "$path"
    done
}

open_cache() {
    local folder=$cache/cargo/$cargo_cache${SYNOBUILD_FOR_BUILD_MACHINE:+-native}
    built=$folder/target state=$folder/state
    mkdir -p "$folder" "$scratch"
    exec 9>"$folder/lock"
    flock 9
    if [[ $(cat "$state/inputs" 2>/dev/null) != "$outer_inputs" || ($recompile && ! -e $scratch/emptied-${folder##*/}) ]]; then
        rm -rf "$state" "$built"
        mkdir -p "$state" "$built"
        touch "$state"/{dated,own} "$scratch/emptied-${folder##*/}"
        echo "$outer_inputs" >"$state/inputs"
    fi
    # Cargo links these anew each time, so what is there afterwards is this command's.
    rm -f "$built"/*-*-*/*/{,examples/}* 2>/dev/null
    date_sources
    export SYNOBUILD_CARGO=$state/own
}

close_cache() {
    local date path
    while read -r date path; do touch -c -d "@$date" "$path"; done <"$scratch/dates"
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
                [[ ! $state ]] || sort -u "$state/own" | while IFS= read -r name; do
                    find "build/$name"-*/out -type f ! -name '*.[oa]' -print0
                done
            ) 2>/dev/null | (cd "$profile" && xargs -0 -r cp --remove-destination --parents -t "$into")
        done
    done
}
