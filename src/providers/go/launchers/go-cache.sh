# shellcheck shell=bash disable=SC2154
# Sourced by go.sh. Go knows a package by the content of its own folder, which is not all that C or assembly can read.
# So each step has a cache of its own, and only the packages that Go does know whole are kept for later steps.

kept=$cache/go

open_cache() {
    export GOCACHE=$scratch/go
    [[ ! -d $GOCACHE ]] || return 0
    mkdir -p "$scratch"
    # Go takes a file that is missing or cut short for a miss.
    if [[ ! $recompile && -d $kept ]]; then cp -rsT "$kept" "$GOCACHE" 2>/dev/null; fi
}

# Usage: keep_packages ARGUMENT... They are those of a build that has just passed.
keep_packages() {
    local argument previous='' arguments=() modules file kind folder
    for argument; do
        [[ $previous == -o || $argument == -o || $argument == -o=* || $argument == -[anx] ]] || arguments+=("$argument")
        previous=$argument
    done
    modules=$("$go" env GOMODCACHE)
    local kinds='{{if or .CgoFiles .SwigFiles .SwigCXXFiles}}c{{else if and .SFiles (not .Standard)}}assembly{{else}}go{{end}}'
    cd "$GOCACHE" || return
    {
        (cd "$OLDPWD" && "$go" "${leading[@]}" list -deps -export -f "{{.Export}} $kinds {{.Dir}}" "${arguments[@]}") |
            while read -r file kind folder; do
                # A module's assembly has nothing to include but the module, which go.sum fixes.
                [[ $kind == go || ($kind == assembly && $folder == "${modules:-none}"/*) ]] || continue
                [[ -L $file ]] || echo "${file#"$GOCACHE"/}"
            done
        # These only name the files above.
        find . -name '*-a' -type f
    } | xargs -r cp --parents -t "$kept"
}

# Usage: run_go COMMAND ARGUMENT...
run_go() {
    [[ ($1 == build || $1 == install) && $GOCACHE == "$scratch/go" && " $* " != *' -n '* ]] || exec "$go" "${leading[@]}" "$@"
    "$go" "${leading[@]}" "$@" || return
    (mkdir -p "$kept" && keep_packages "${@:2}") >/dev/null 2>&1 </dev/null || :
}
