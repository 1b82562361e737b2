# shellcheck shell=bash disable=SC2030,SC2031
# Makes a step's sources look to git as the user's checkout does. src/project/git/repository.ts writes .git/synobuild.
git=$(PATH=/usr/local/bin:/usr/bin:/bin type -P git)

# Runs a command in a copy of the folder that lies where the checkout has it, with the files as the user has them.
# Usage: in_copy FOLDER yes|'' COMMAND... Without "yes", the copy is empty.
in_copy() (
    folder=$1 own=$1/.git/synobuild
    top=$(mktemp -d /.synobuild/checkout.XXXXXX) && trap 'rm -rf "$top" "$top.index"' EXIT || exit 128
    copy=$top/$(<"$own/prefix")
    export GIT_DIR=$folder/.git GIT_WORK_TREE=$top GIT_INDEX_FILE=$top.index
    mkdir -p "$copy${PWD#"$folder"}"
    if [ "$2" ]; then
        find "$folder" -mindepth 1 -maxdepth 1 ! -name .git -exec cp -at "$copy" {} + || exit 128
        if [ -d "$own/originals" ]; then cp -au "$own/originals/." "$top"; fi
    fi
    cd "$copy${PWD#"$folder"}" || exit 128
    "${@:3}"
)

# What differs here although it does not in the checkout is our doing: a mode, line ends, or a file left out.
# Usage: make_index OWN INDEX
make_index() (
    export GIT_INDEX_FILE=$2 LC_ALL=C
    cd "${GIT_WORK_TREE:-.}" || exit
    "$git" update-index -z --index-info <"$1/entries"
    "$git" update-index -q --unmerged --refresh
    for pair in deleted:skip-worktree modified:assume-unchanged; do
        "$git" ls-files -z "--${pair%:*}" | sort -z - "$1/modified" "$1/modified" | uniq -zu |
            "$git" update-index -z "--${pair#*:}" --stdin
    done
)

# Each container gives the files new inodes, which git's plumbing would take for changes.
prepare_repositories() {
    while IFS= read -r -d '' folder; do
        own=$folder/.git/synobuild
        if [ ! -d "$own" ] || ! cd "$folder"; then continue; fi
        if [ -f .git/index ]; then "$git" update-index -q --unmerged --refresh && continue; fi
        make_index "$own" "$folder/.git/index"
        if [ -s "$own/prefix" ]; then in_copy "$folder" yes make_index "$own" "$own/index"; fi
    done < <(cat /.synobuild/repositories/*)
}
