# shellcheck shell=bash disable=SC2154
# The hooks of the project that is being packaged. The toolkit runs some on the host; here all run in the container.
# $__hooks names those that count, each as KIND=FILE.

# Prints the path of a hook, or fails.
hook_file() {
    local item
    for item in ${__hooks-}; do
        [ "${item%%=*}" = "$1" ] && echo "/source/$ThisProj/SynoBuildConf/${item#*=}" && return
    done
    return 1
}

# A hook is judged by its exit status alone. Usage: judged HOOK_FILE FOLDER COMMAND...
judged() {
    __mark "start:$1" 0
    (cd "$2" && shift 2 && "$@") </dev/null
    __mark exit $?
}

run_prebuild() {
    local file
    if [ "$__hooks" ] && file=$(hook_file prebuild); then (cd / && "$file" </dev/null) || true; fi
}

run_postbuild() {
    local file
    if [ "$__hooks" ] && file=$(hook_file postbuild); then judged "$file" / "$file"; fi
}

run_customized() {
    local file
    if [ "$__hooks" ] && file=$(hook_file customized); then judged "$file" / /bin/bash /.synobuild/step/customized.sh "$file" call "$1"; fi
}

# Whether SynoBuildConf/customized sets PackageBuilder, PackageInstaller or PackageCollecter to false.
is_skipped() {
    local file
    [ "$__hooks" ] && file=$(hook_file customized) &&
        (cd / && /bin/bash /.synobuild/step/customized.sh "$file" is-false "$1") </dev/null
}

# What the hook puts into SPK_DST_DIR goes to the package's folder in result_spk.
run_collect() {
    local file info=/source/$ThisProj/INFO name version
    [ "$__hooks" ] && file=$(hook_file collect) || return 0
    if [ ! -f "$info" ]; then
        info=/.synobuild/INFO
        find /image/packages/ -name '*.spk' | sort | head -n 1 | xargs -r -I{} tar -xOf {} INFO >$info
    fi
    name=$(__pkg_value package "$info") version=$(__pkg_value version "$info")
    mkdir -p /.synobuild/out/collected
    echo "$name-$version" >/.synobuild/out/folder
    judged "$file" "/source/$ThisProj" env SPK_SRC_DIR=/image/packages SPK_DST_DIR=/.synobuild/out/collected \
        SPK_NAME="$name" SPK_VERSION="$version" "$file"
}
