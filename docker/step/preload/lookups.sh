# shellcheck shell=bash disable=SC2154,SC2034
# ccache's direct mode knows the headers that a compilation read, but not those that it looked for in vain. So it would
# miss a new header that hides an old one. lookups.c lists all that, and the list has a token. Whatever ccache
# holds under a token was compiled with lookups on its list, so it may be used wherever that list still holds.
#
# The caller has locked $record, which has the token and whether the source uses the platform's macros.
# $record.seen is the list, and $record.fresh what has to be merged into it.

# Sets $token and $uses_macros, and $is_new if there was no record.
__open_lookups() {
    read -r token uses_macros <"$record" || is_new=yes
    noted="$token $uses_macros"
    # A compilation that was killed leaves fresh ones.
    if [[ $token && ! -s $record.fresh && -s $record.seen ]] && /.synobuild/preload/check-lookups <"$record.seen"; then
        export SYNOBUILD_LOOKUPS=$record.fresh
    else
        : >"$record" && : >"$record.seen" && read -r token </proc/sys/kernel/random/uuid || return
        if [[ -s $record.fresh ]]; then : >"$record.fresh"; fi
        export SYNOBUILD_LOOKUPS=$record.seen
    fi
}

__close_lookups() {
    if [[ -s $record.fresh ]]; then
        LC_ALL=C /usr/bin/sort -u -o "$record.seen" "$record.seen" "$record.fresh" && : >"$record.fresh"
    fi
    [[ $noted == "$token $uses_macros" ]] || echo "$token $uses_macros" >"$record"
}
