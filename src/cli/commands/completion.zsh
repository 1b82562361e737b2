# Completion for synobuild. After compinit, load it with: source <(synobuild completion zsh)

_synobuild() {
    local -a found
    found=(${(f)"$(synobuild complete -- "${(@)words[2,CURRENT]}" 2>/dev/null)"})
    if (( $#found )); then compadd -a found; else _files; fi
}

compdef _synobuild synobuild
