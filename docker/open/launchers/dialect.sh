# shellcheck shell=bash disable=SC2154
# The end of compiler.sh: compiles in the dialect that the platform's own GCC took by default.

language=${given[language]-}
if [[ ! $language || $language == none ]]; then
    language=c
    if [[ $tool == g++ ]]; then
        language=c++
    elif [[ "${sources[*]} " == *.@(cc|cp|cpp|cxx|c++|C|CPP)\ * ]]; then
        # No one flag suits both languages.
        if [[ "${sources[*]} " == *'.c '* ]]; then compile; fi
        language=c++
    fi
fi

case ${given[dialect]-}:$language in
:c | :c-header) dialect=$c_dialect newer=(-std=gnu11 -fgnu89-inline) ;;
:c++ | :c++-header) dialect=$cxx_dialect newer=(-std=gnu++14) ;;
*) compile ;;
esac

# A feature probe must get the platform's own answer, and standard input can be read only once.
if [[ $dialect != @(gnu89|gnu++98) || ${#sources[@]} == 0 || " ${sources[*]} " == *' - '* ]] || is_probe "${sources[@]}"; then
    compile -std="$dialect"
fi

# Usage: attempt FLAG... Sets $said to the compiler's messages.
attempt() {
    if [[ ${given[prints]-} ]]; then
        said=$(compile "$@" 2>&1 >/dev/null)
    else
        { said=$(compile "$@" 2>&1 >&3 3>&-); } 3>&1
    fi
}

# Usage: conclude STATUS MESSAGES FLAG...
conclude() {
    if [[ ${given[prints]-} ]]; then compile "${@:3}"; fi
    if [[ $2 ]]; then printf '%s\n' "$2" >&2; fi
    exit "$1"
}

# Only the code can be at fault for these. A compiler that was killed, or ran out of room, says nothing of the dialect.
blames_code() {
    [[ $1 =~ :[0-9]+:\ (error:|fatal\ error:\ [^:]*:\ No\ such\ file) ]]
}

attempt -std="$dialect"
status=$? first=$said
if ((status == 0)) || ! { blames_code "$first" || [[ $first == *@(undefined reference|multiple definition)* ]]; }; then conclude $status "$first" -std="$dialect"; fi

# Code that was written for a later compiler gets a second chance.
if attempt "${newer[@]}"; then
    warn "this platform's GCC takes $dialect by default, which does not compile this project. ${newer[0]} was used where needed: add it to your flags"
    conclude 0 "$said" "${newer[@]}"
fi
# A failed link, or else the shorter complaint, tells of the real fault.
if ! blames_code "$said" || ((${#said} < ${#first})); then conclude $status "$said" "${newer[@]}"; fi
conclude $status "$first" -std="$dialect"
