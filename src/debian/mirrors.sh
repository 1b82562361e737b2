# shellcheck shell=bash disable=SC2154
# Finds Debian's suites and packages, on the mirror or where they have moved to. Sourced in a job, with $work set and
# with `variables` and apt.conf beside it. It decides where a verified file comes from, so it is in no part's key.
# A line that starts with "refusal" is for src/debian/failures.ts.

mkdir -p "$work"/{lists,archives}/partial
: >"$work/sources.list"
# In an empty store the host fetches a job's packages, and the root has no apt yet.
given=/.synobuild/debs

# The host's proxy, Debian's suites and what src/debian/mirror.ts found, as NAME=VALUE with a NUL after each.
while IFS= read -r -d '' pair; do export "${pair?}"; done <"${BASH_SOURCE[0]%/*}/variables"

# apt cannot become its own user where there is only one.
apt_options=(-q -c "${BASH_SOURCE[0]%/*}/apt.conf" -o APT::Sandbox::User=root -o "Dir::State::Lists=$work/lists"
    -o "Dir::Cache=$work" -o Acquire::Languages=none)
apt=(apt-get "${apt_options[@]}" -o Dir::Etc::SourceList="$work/sources.list" -o Dir::Etc::SourceParts=/nonexistent)

# The security updates lie beside the rest, also in a snapshot, whose address ends in a time.
security_beside() { sed -E 's#(/[0-9]{8}(T[0-9]{6}Z)?)?$#-security&#' <<<"$1"; }
shown() { sed -E 's#//[^/ ]*@#//#g' <<<"$*"; }

# By default, the one that the base was made from.
# shellcheck disable=SC2016
mirror=${DEBIAN_MIRROR:-$(apt-get -o "Dir::Cache=$work" indextargets --no-release-info --format '$(REPO_URI)' "Release: $DEBIAN_BASE" | sed -n '1s|/$||p')}
security_mirror=${DEBIAN_SECURITY_MIRROR:-$(security_beside "$mirror")}
# A failure of one that was only guessed or found counts as its not being there.
read -ra named_archives <<<"${DEBIAN_NAMED_ARCHIVES-}"
read -ra archives <<<"${named_archives[*]} ${DEBIAN_FOUND_ARCHIVES-}"
read -ra security_archives <<<"$(for place in "${archives[@]}"; do security_beside "$place"; done | xargs) ${DEBIAN_FOUND_SECURITY_ARCHIVES-}"

is_archive() { [[ " ${archives[*]} ${security_archives[*]} " == *" $1 "* || $1 =~ $DEBIAN_ARCHIVE_PATTERN ]]; }
is_named() {
    local place
    for place in "${named_archives[@]}"; do [[ $1 != "$place" && $1 != "$(security_beside "$place")" ]] || return 0; done
    [[ $1 == "$mirror" || $1 == "$security_mirror" ]]
}

# Usage: get ADDRESS FILE [HASH]
get() { /usr/lib/apt/apt-helper "${apt_options[@]}" download-file "$@"; }
NOT_THERE='  (404|410)  |File not found'
is_missing() { [[ $(get "$1" "$(mktemp -u -p "$work")" 2>&1) =~ $NOT_THERE ]]; }

# Reads one index, and keeps the others. Usage: read_source LINE
read_source() {
    echo "$1" >"$work/one.list"
    "${apt[@]}" -o Dir::Etc::SourceList="$work/one.list" -o APT::Get::List-Cleanup=0 -o pkgCacheFile::Generate=0 \
        --error-on=any update 2>&1 | tee "$work/said"
}

# Adds a suite to the sources if that place has it for this CPU. Any other failure ends the job.
# Usage: try_suite deb|deb-src PLACE SUITE
try_suite() {
    local line="$1 $2 $3 main" status=0 address file
    if is_archive "$2"; then line="$1 [check-valid-until=no] $2 $3 main"; fi
    if grep -qxF "$line" "$work/sources.list"; then return 0; fi
    echo "reading $3"
    read_source "$line" || status=$?
    # shellcheck disable=SC2016
    read -r address file < <("${apt[@]}" -o Dir::Etc::SourceList="$work/one.list" indextargets --no-release-info \
        --format '$(METAKEY) $(FILENAME)' | grep -E '^main/(source|binary-)' | grep -v ^main/binary-all/)
    # apt only warns of another suite's index, which Debian has signed too.
    if ((status == 0)) && ! grep -q '^W: Conflicting distribution' "$work/said"; then
        # apt passes over a CPU that the signed index does not list, or lists with no package.
        compgen -G "$file*" >/dev/null && echo "$line" >>"$work/sources.list"
        return
    fi
    is_named "$2" || return 1
    # apt tries several names for an index, and reports one. So the server is asked for the usual ones itself.
    if [[ $(<"$work/said") =~ $NOT_THERE ]] && { is_missing "$2/dists/$3/$address.xz" || is_missing "$2/dists/$3/InRelease"; } >/dev/null; then
        grep -q 'is not signed' "$work/said" || return 1
    fi
    echo "refusal unreadable $3 $(shown "$2")"
    exit 1
}

cpu() { apt-config "${apt[@]:2}" dump --no-empty --format %v APT::Architecture; }

# Usage: add_suite SUITE [deb-src]
add_suite() {
    local place
    for place in "$mirror" "${archives[@]}"; do
        if try_suite "${2:-deb}" "$place" "$1"; then return; fi
    done
    echo "refusal moved $1 $(cpu) $(shown "$mirror" "${archives[@]}")"
    exit 1
}

# Forgets all other suites. Usage: use_release SUITE
use_release() {
    : >"$work/sources.list"
    [[ -d $given ]] || add_suite "$1"
}

# Debian signs a security suite anew each week. This counts where the machine's apt checks no dates.
is_stale() {
    local signed
    signed=$(sed -n 's/^Date: //p' "$work"/lists/*"_$1_"*Release | sed -n 1p)
    (($(date +%s) - $(date -d "$signed" +%s) > 30 * 86400))
}

# Without today's updates, it leaves a sentence in $work/no-security. Usage: add_security SUITE [deb-src]
add_security() {
    local suite=$1-security place lack
    rm -f "$work/no-security"
    lack="$(shown "$security_mirror") has no $suite for $(cpu)"
    if [[ $security_mirror == none ]]; then
        echo 'SYNOBUILD_DEBIAN_SECURITY_MIRROR is none' >"$work/no-security"
        return
    fi
    for place in "$security_mirror" "${security_archives[@]}"; do
        try_suite "${2:-deb}" "$place" "$suite" || continue
        is_archive "$place" || is_stale "$suite" || return 0
        lack="$suite comes from $(shown "$place"), which gets no new updates"
        break
    done
    echo "$lack" >"$work/no-security"
}

# For a part whose key says that it has the updates.
need_security() {
    [[ -f $work/no-security ]] || return 0
    echo "refusal no-security $(<"$work/no-security")"
    exit 1
}

# Adds every index that may list another version than the mirror's. Usage: add_archives SUITE [deb-src]
add_archives() {
    local place
    for place in "${archives[@]}"; do try_suite "${2:-deb}" "$place" "$1" || :; done
    [[ $1 != *-backports ]] || return 0
    for place in "${security_mirror%none}" "${security_archives[@]}"; do
        if [[ $place ]]; then try_suite "${2:-deb}" "$place" "$1-security" || :; fi
    done
}

# Usage: from_any_pool LETTER/SOURCE/NAME.deb FILE HASH
from_any_pool() {
    local place pools=("$mirror/pool/main")
    if [[ $security_mirror != none ]]; then pools+=("$security_mirror/pool/updates/main"); fi
    pools+=("${archives[@]/%//pool/main}" "${security_archives[@]/%//pool/updates/main}")
    for place in "${pools[@]}"; do
        if get "$place/$1" "$2" "$3" >/dev/null 2>&1; then return; fi
        rm -f "$2"{,.FAILED}
    done
    return 1
}

# Into the current folder. A mirror may list a file that has already moved. Usage: download PACKAGE[=VERSION]...
download() {
    local said address name hash
    if [[ -d $given ]]; then
        for name; do ln -s "$given/$name.deb" .; done
        return
    fi
    said=$(mktemp -p "$work")
    if "${apt[@]}" download "$@" 2>&1 | tee "$said"; then return; fi
    [[ $(<"$said") =~ $NOT_THERE ]] || return 1
    "${apt[@]}" --print-uris download "$@" | while read -r address name _ hash; do
        address=${address%\'}
        from_any_pool "${address##*/main/}" "$PWD/$name" "$hash" || exit 1
    done
}

# Prints those "PACKAGE VERSION SHA256" of a file that no index lists.
unlisted() {
    local package version sha256
    # shellcheck disable=SC2046
    apt-cache "${apt[@]:1}" show $(cut -d ' ' -f 1 "$1") >"$work/listed" 2>/dev/null || :
    while read -r package version sha256; do
        awk -v RS= -v want="$package $version $sha256" '{ delete field; for (i = 1; i < NF; i++) if (!($i in field)) field[$i] = $(i + 1) }
            field["Package:"] " " field["Version:"] " " field["SHA256:"] == want { found = 1 } END { exit !found }' "$work/listed" ||
            echo "$package $version $sha256"
    done <"$1"
}

# A pool may hold a version that its index does not list. What has the right hash goes into an index of our own.
take_by_hash() {
    local package version sha256 listed deb=
    mkdir -p "$work/by-hash"
    while read -r package version sha256; do
        listed=$(apt-cache "${apt[@]:1}" show "$package" 2>/dev/null | sed -n 's|^Filename: .*main/||p' | sed -n 1p) || continue
        deb=$work/by-hash/$sha256.deb
        from_any_pool "${listed%/*}/${package}_${version#*:}_${listed##*_}" "$deb" "SHA256:$sha256" || continue
        printf '%s\n' "$(dpkg-deb -f "$deb")" "Filename: ./$sha256.deb" "Size: $(stat -c %s "$deb")" "SHA256: $sha256" '' >>"$work/by-hash/Packages"
    done <"$1"
    [[ -f $work/by-hash/Packages ]] || return 0
    read_source "deb [trusted=yes] copy:$work/by-hash ./" >/dev/null
    grep -qF copy: "$work/sources.list" || cat "$work/one.list" >>"$work/sources.list"
}

# Sees to it that apt has each "PACKAGE VERSION SHA256" of a file. Usage: need_versions FILE SUITE
need_versions() {
    [[ -s $1 ]] || return 0
    unlisted "$1" >"$work/unlisted"
    [[ -s $work/unlisted ]] || return 0
    add_archives "$2"
    unlisted "$1" >"$work/unlisted"
    take_by_hash "$work/unlisted"
    unlisted "$1" >"$work/unlisted"
    [[ -s $work/unlisted ]] || return 0
    echo "refusal dropped $(sed -n 1p "$work/unlisted")"
    exit 1
}
