# shellcheck shell=bash disable=SC2154
# Sourced after debian.sh by the scripts that take a compiler. locked.txt may have "PACKAGE VERSION SHA256" lines.
# A line that starts with "refusal" is for the host.

# Usage: use_suite SUITE [ARCHITECTURE]
use_suite() {
    local arch=${2:-$(dpkg --print-architecture)}
    apt+=(-o "APT::Architecture=$arch" -o "APT::Architectures::=$arch" -o Dir::State::status=/dev/null)
    if [[ $1 == *-backports ]]; then use_release "${1%-*}" "deb $mirror $1 main"; else use_release "$1"; fi
}

# Prints "PACKAGE VERSION SHA256" for each version that the index has, the newest first.
offers() {
    { apt-cache "${apt[@]:1}" show "$1" 2>/dev/null || true; } | awk '/^(Package|Version|SHA256): / { print $2 }' | xargs -r -n 3
}

# Leaves PACKAGE=VERSION for each in `chosen`. Usage: choose VERSION_PATTERN PACKAGE...
choose() {
    local package line version
    chosen=()
    for package in "${@:2}"; do
        if line=$(awk -v name="$package" '$1 == name { print; found = 1 } END { exit !found }' "${0%/*}/locked.txt"); then
            [[ $(offers "$package") == *"$line"* ]] || { echo "refusal dropped $line" && exit 1; }
        else
            line=$(offers "$package" | sed -n 1p)
        fi
        read -r _ version _ <<<"$line"
        # shellcheck disable=SC2053
        [[ $version && $version == $1 ]] || { echo "refusal replaced $package $version" && exit 1; }
        chosen+=("$package=$version")
    done
}
