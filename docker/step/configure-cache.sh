#!/bin/bash
# Keeps what a configure script changed. That holds while all is the same but the text of C files that nothing in the
# step had opened by the script's end.
# Usage: configure-cache.sh begin|before|after. "before" exits with 0 if it has put the result in place, with 11 if that
# broke off, and with 10 if "after" can keep the one to come.
# shellcheck disable=SC2154
set -euo pipefail

work=/.synobuild/configure
results=/var/cache/synobuild/configure
# "DIGEST PATH" for each C file of the project, from src/execution/resources.ts.
c_files=/.synobuild/c-files
# shellcheck source=/dev/null
. /.synobuild/machine
trees=("/source/$__project" /tmp)
cd /

# Where this fails there is no work folder, and nothing is kept.
begin() {
    local python
    [[ $(</proc/mounts) == *' / overlay '* && $(</proc/mounts) != *redirect_dir=on* && -w ${results%/*} ]]
    python=$(type -P python3 || type -P python2)
    "$python" -ES /.synobuild/step/watch-files.py $c_files /.synobuild/watches >/.synobuild/watched </dev/null 253>&-
    # Copied up now, as that counts as a change to the folder above.
    chmod u+r "${trees[@]}"
    mkdir -p $work $results
}

# Prints how often each shell above has run. Fails if there is any other process, as that could be changing files too.
others_activity() {
    local pid=$PPID count=3 status all=(/proc/[0-9]*)
    while read -r status <"/proc/$pid/stat" && read -r _ pid _ <<<"${status##*) }" && ((pid > 0)); do
        count=$((count + 1))
        if [[ $(<"/proc/$pid/comm") == bash ]]; then grep ctxt_switches "/proc/$pid/status"; fi
    done
    # The three are this script, configure.sh and the holder of the watches.
    ((${#all[@]} == count))
}

opened_files() {
    { cat /.synobuild/watches || :; } |
        awk 'FILENAME == "-" { left[$2]; next } !(("wd:" $1) in left) { print substr($0, length($1) + 2) }' - /.synobuild/watched
}

list_trees() {
    find "${trees[@]}" -printf '%y %i:%C@ %p\0' | sort -z
}

paths_of() {
    cut -z -d' ' -f3- | sort -z
}

restore() {
    [[ ! $__recompile && -f $1/sums ]] && (cd "$1" && sha256sum --status -c sums) || return 1
    ! grep -qFxvf $c_files "$1/read" || return 1
    # From here on there is no way back.
    { xargs -0 -r rm -rf -- <"$1/gone" && tar -xpmf "$1/files.tar" --no-same-owner; } || exit 11
    # All get one date, so that make takes none for older than another. What this run read counts for the next script too.
    xargs -0 -r touch -hc -r $work/stamp <"$1/changed"
    cut -d' ' -f2- "$1/read" | xargs -r -d '\n' head -qc0 2>/dev/null || :
    touch "$1"
    cat "$1/output"
}

before() {
    local key
    # Each call's key covers those before it.
    echo "$__surroundings" >>$work/calls
    key=$(sha256sum <$work/calls)
    others_activity >$work/activity
    echo >$work/stamp
    if restore "$results/${key%% *}"; then exit 0; fi
    echo "${key%% *}" >$work/key
    list_trees >$work/before
    exit 10
}

# On an overlay, a change copies the folders above it up. So those that are older than the container need no visit.
changed_elsewhere() {
    local start
    start=$(cat /.synobuild/born || stat -c %Z /.synobuild/machine)
    [[ $(find / -xdev -mindepth 1 \( -path "${trees[0]}" -o -path /tmp -o -path /.synobuild -o -path /proc -o -path /dev \
        -o -path /sys -o -path "${results%/*}" -o ! -newerct "@$((start - 2))" \) -prune -o -cnewer $work/stamp -print -quit) ]]
}

after() {
    local draft
    others_activity >$work/activity-since
    cmp -s $work/activity{,-since}
    if changed_elsewhere; then exit 1; fi
    draft=$(mktemp -d $results/draft.XXXXXX)
    list_trees >$work/after
    comm -z -13 $work/{before,after} | paths_of >"$draft/changed"
    comm -z -23 <(cut -z -d' ' -f1,3- $work/before | sort -z) <(cut -z -d' ' -f1,3- $work/after | sort -z) |
        cut -z -d' ' -f2- >"$draft/gone"
    tar -cf "$draft/files.tar" --no-recursion --null -T "$draft/changed" 2>/dev/null
    # After tar, so that a file which was changed or moved counts as read.
    opened_files >"$draft/read"
    cp $work/output "$draft"
    (cd "$draft" && sha256sum changed gone files.tar read output >sums)
    rm -rf "${results:?}/$(<$work/key)"
    mv -T "$draft" "$results/$(<$work/key)"
    # shellcheck disable=SC2012
    ls -t $results | tail -n +65 | (cd $results && xargs -r rm -rf)
}

"$1" 2>/dev/null
