# shellcheck shell=bash
# Completion for synobuild. Load it with: source <(synobuild completion bash)

_synobuild() {
    local word
    COMPREPLY=()
    while IFS= read -r word; do COMPREPLY+=("$word"); done < <(synobuild complete -- "${COMP_WORDS[@]:1:COMP_CWORD}" 2>/dev/null)
}

complete -o default -F _synobuild synobuild
