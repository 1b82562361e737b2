# shellcheck shell=bash disable=SC2154
# A shared step has no platform. The host's search of the sources cannot see a name that is put together, unpacked or
# downloaded, so each way of asking leaves /.synobuild/platform-asked, and the step then fails. The compiler's way is
# in compile.sh, and make's in src/plan/withheld.ts.

# bash works an index out whenever the name that refers to it is used.
__guard_variables() {
    local __name
    for __name in ${__withheld-}; do
        [[ -v $__name || ($__name == SYNO_* && $__name != SYNO_PLATFORM) ]] ||
            declare -gn "$__name=__nothing[\$(echo \"the script uses $__name\" >>/.synobuild/platform-asked)0]"
    done
}

# Other programs read their variables unseen, so the files that the step wrote are searched as the sources were.
__search_new_files() {
    [[ ${__withheld-} ]] || return 0
    find /source /tmp -name SynoBuildConf -prune -o -type f -cnewer /.synobuild/pid ! -name '*.md' -print0 |
        LC_ALL=C xargs -0 -r grep -IHow -m1 -e SYNO_PLATFORM -e PLATFORM_ABBR | sed 's/\(.*\):/\1 mentions /' >/.synobuild/mentions
    [[ ! -s /.synobuild/mentions ]] || cat /.synobuild/mentions >>/.synobuild/platform-asked
} 2>/dev/null

# However the script dealt with the lack of an answer, its result could depend on it.
__end_if_platform_asked() {
    [[ -e /.synobuild/platform-asked ]] || return 0
    head -n 3 /.synobuild/platform-asked
    exit 97
}
