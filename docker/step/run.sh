#!/bin/bash
# Runs one step. Its exit status tells only of our own work: the host judges the scripts by their marks.
# Usage: run.sh build BUILD INSTALL_DEV, or run.sh package INSTALL. The names are of files in SynoBuildConf, or empty.
# shellcheck disable=SC2154

# Setting up may already run git, which may have to be asked for.
echo $$ >/.synobuild/pid
# shellcheck source=setup.sh
. /.synobuild/step/setup.sh
# shellcheck source=watch.sh
. /.synobuild/step/watch.sh
# shellcheck source=hooks.sh
. /.synobuild/step/hooks.sh
# shellcheck source=/dev/null
. /.synobuild/machine
# shellcheck source=cpu-pool.sh
. /.synobuild/step/cpu-pool.sh
# shellcheck source=sharing.sh
. /.synobuild/step/sharing.sh

# The host knows whether there is a repository that git should have found.
tell_of_git() {
    local place
    [ -f /.synobuild/git-asked ] || return 0
    while IFS= read -r place; do __mark "git:$place" 0; done < <(sort -u /.synobuild/git-asked)
}

# However the script dealt with the lack of a part, its result could depend on it. See ask-for-part.sh.
end_if_part_wanted() {
    local signal
    if read -r signal </.synobuild/wanted; then kill -s "$signal" $$; fi
}

is_empty() {
    local path
    for path in "$1"/{*,.[!.]*,..?*}; do [[ ! -e $path && ! -L $path ]] || return 1; done
}

run_script() {
    [ -n "$1" ] || return 0
    local script=/source/$ThisProj/SynoBuildConf/$1
    __mark "start:$script" 0
    /bin/bash /.synobuild/step/source-script.sh "$script" </dev/null
    set -- $?
    end_if_part_wanted
    __end_if_platform_asked
    tell_of_git
    __mark exit "$1"
}

# What install-dev staged goes where the compiler looks.
publish_staged_files() {
    find "$DebDevDir" -name '*.la' -delete
    find "$DebDevDir" -name '*.pc' -type f -exec sed -i "s|$ToolChainSysRoot||g" {} +
    mkdir -p "$ToolChainSysRoot"
    tar -C "$DebDevDir" -cf - . | tar -C "$ToolChainSysRoot" -xhf -
    if [ "$DSM_SHLIB_MAJOR" -lt 6 ] && [ -d "$DebDevDir/usr/syno" ]; then cp -a "$DebDevDir/usr/syno" /usr; fi
    rm -rf "$DebDevDir"
}

# Keeps the files that were read most recently, up to 2 GB and 30 days. Each cache does without any file that is gone.
trim_cache() {
    find /var/cache/synobuild/*/ -type f \( -atime +30 -delete -o -printf '%A@ %k %p\n' \) |
        sort -rn | awk '(total += $2) > 2000000 { print $3 }' | xargs -r rm -f
} 2>/dev/null

build() {
    # Packages that a dependency left are not this project's.
    if [[ -e $DebDevDir || -L $DebDevDir || -L /image/packages ]] || ! is_empty /image/packages; then rm -rf /image/packages "$DebDevDir"; fi
    mkdir -p /image/packages "$DebDevDir"
    is_empty /var/cache/synobuild || trim_cache
    if is_skipped PackageBuilder; then return; fi
    run_prebuild
    run_customized PreBuilder
    run_script "$1"
    run_script "$2"
    __search_new_files
    set -eo pipefail
    if [ -d "$DebDevDir" ] && ! is_empty "$DebDevDir"; then publish_staged_files; fi
    set +e
    run_customized PostBuilder
    run_postbuild
    __end_if_platform_asked
}

package() {
    [ ! -e "$TmpInstDir" ] || rm -rf "$TmpInstDir"
    mkdir -p "$TmpInstDir"
    # So that a script's own tar commands are reproducible too.
    # Every tar that is as new as bash 5 has these.
    if ((BASH_VERSINFO >= 5)) || tar --sort=name --clamp-mtime --mtime=@0 --version >/dev/null 2>&1; then
        export TAR_OPTIONS="--sort=name --clamp-mtime --mtime=@$SOURCE_DATE_EPOCH"
        [ -n "$SYNOBUILD_KEEP_OWNERS" ] || TAR_OPTIONS+=' --owner=0 --group=0 --numeric-owner'
    fi
    if ! is_skipped PackageInstaller; then
        run_customized PreInstaller
        run_script "$1"
        run_customized PostInstaller
    else
        SkipThisProject
    fi
    if is_skipped PackageCollecter; then SkipThisProject; else collect; fi
}

collect() {
    # shellcheck source=../pkgscripts/include/pkg_util.sh
    . /pkgscripts/include/pkg_util.sh
    [ -d /image/packages ] || mkdir -p /image/packages
    run_customized PreCollecter
    run_collect
    # On DSM 4 and 5, the hook takes the place of the usual collection.
    if [ "$DSM_SHLIB_MAJOR" -lt 6 ] && [ -d /.synobuild/out/collected ]; then return; fi
    set -eo pipefail
    find /image/packages/ -name '*.spk' -xtype f -print0 | xargs -0 -r -I{} cp -L {} /.synobuild/out
    if ! compgen -G '/.synobuild/out/*' >/dev/null && [ -d "$TmpInstDir" ] && [ -n "$(find "$TmpInstDir" ! -type d)" ]; then
        __pkg_compress "$TmpInstDir" /.synobuild/out/staged
    fi
    set +e
    run_customized PostCollecter
}

# Again, as what is newer counts as the step's own.
echo $$ >/.synobuild/pid
umask 0 && : >/.synobuild/wanted && umask 022
trap 'end_if_part_wanted; tell_of_git' EXIT
__join_cpu_pool
if [[ $__gives_way && $1 == build ]]; then __give_way; fi
"$@"
