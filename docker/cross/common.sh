# shellcheck shell=bash disable=SC2034,SC2154
# Sourced by every launcher here. Synology's oldest roots have bash 3.2 and no Python, so nothing here needs more.

cross=/opt/synobuild/cross
cache=/var/cache/synobuild
scratch=/.synobuild/cross-work
# From src/resolve/launchers.ts and src/plan/cross-variables.ts.
# shellcheck source=/dev/null
. $cross/toolchain && . /.synobuild/cross

# Under $SYNOBUILD_NATIVE, or where the host runs a step again as it ran before these launchers existed.
for_build_machine() {
    [[ $SYNOBUILD_FOR_BUILD_MACHINE || $plain ]]
}

refuse() {
    echo "${0##*/}: error: $*" >&2
    exit 127
}

# Returns only if the part is there. Otherwise the host makes it and starts the step again. Usage: need PART PATH
need() {
    # shellcheck source=../step/ask-for-part.sh
    . /.synobuild/step/ask-for-part.sh
    __ask_for_part "$1"
    [[ -e $2 ]] || refuse "the part \"$1\" is not deployed. Build the project once without --offline."
}

# Leaves in `found` the project's own program of this name, or the root's.
find_other() {
    local folder IFS=:
    for folder in $PATH; do
        found=$folder/$1
        if [[ $folder != "$cross"/* && -f $found && -x $found ]]; then return; fi
    done
    return 1
}

# As find_other, with the base's copy for a root that has none.
find_base_tool() {
    find_other "$1" && return
    found=/opt/synobuild/base-tools/bin/$1
    need base-tools "$found"
}

# Projects that install straight into /usr put their files among the build machine's. This shows theirs alone.
show_installed_files() {
    local folder path
    view=$scratch/usr
    mkdir -p $scratch
    [[ $toolchain == open && -d /var/lib/dpkg/info ]] || return 0
    for folder in include lib lib/cmake lib/pkgconfig share share/cmake share/pkgconfig; do
        for path in "/usr/$folder"/*; do
            if [[ -e $path && ! -e $view${path#/usr} ]]; then echo "$path"; fi
        done
    done | awk 'FILENAME == "-" { wanted[$0]; next } { delete wanted[$0]; delete wanted["/usr" $0] }
        END { for (path in wanted) print path }' - /var/lib/dpkg/info/*.list | sort |
        while IFS= read -r path; do
            [[ ! -e $view${path#/usr} ]] || continue
            folder=${path%/*}
            mkdir -p "$view${folder#/usr}"
            ln -s "$path" "$view${path#/usr}" 2>/dev/null || :
        done
}
