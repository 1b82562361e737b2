# shellcheck shell=bash disable=SC2154
# Sourced after debian.sh: makes programs start in any root, also a 32-bit one or one with an old glibc.

# Unpacks the shared libraries that these packages need, without the compilers and tools that they depend on.
# Usage: unpack_libraries FOLDER PATTERN_OF_THEIR_OWN PACKAGE...
unpack_libraries() {
    local direct all
    mapfile -t direct < <(apt-cache "${apt[@]:1}" depends --important "${@:3}" |
        awk -v own="$2" '$1 == "Depends:" && $2 ~ /^z?lib/ && $2 !~ /-dev$/ && $2 !~ own { print $2 }')
    mapfile -t all < <("${apt[@]}" -s -o Dir::State::status=/dev/null --no-install-recommends install "${direct[@]}" |
        awk '$1 == "Inst" && $2 ~ /^z?lib/ { print $2 }')
    unpack "$1" "${all[@]}"
}

# Copies the libraries that the programs load into HOST, and points the programs there. SEARCH is a list of folders.
# Usage: carry HOST SEARCH PROGRAM...
carry() {
    local host=$1 search=$2 loader file patchelf=$work/patchelf/usr/bin/patchelf
    shift 2
    loader=$(IFS=: && for file in $search; do compgen -G "$file/ld-linux-*.so.?" || :; done | sed -n 1p)
    mkdir -p "$host"
    for file; do
        if [[ $file != *.so ]]; then "$loader" --library-path "$search" --list "$file"; fi
    done | awk '$2 == "=>" && $3 !~ /^\/opt\// { print $3 }' | sort -u | xargs cp -L -t "$host"
    # What is compiled in an older root asks for these, which are empty today.
    cp -L -t "$host" "$loader" "${loader%/*}"/lib{dl.so.2,pthread.so.0,rt.so.1,util.so.1,m.so.6}
    # A library with a search path of its own would not inherit the program's.
    for file in "$host"/lib*; do
        if [[ $($patchelf --print-rpath "$file") ]]; then $patchelf --remove-rpath "$file"; fi
    done
    for file; do
        if [[ $file != *.so ]]; then $patchelf --set-interpreter "$host/${loader##*/}" "$file"; fi
        $patchelf --force-rpath --set-rpath "$host${also_search:+:$also_search}" "$file"
    done
}

# Call it while the index is the base's.
fetch_patchelf() {
    unpack "$work/patchelf" patchelf
}
