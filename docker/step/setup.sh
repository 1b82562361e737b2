# shellcheck shell=bash disable=SC2034,SC2154
# Gives a shell the variables, functions and folders that a project's scripts expect.
# Names of our own start with __ so that they cannot clash with a script's.

# Each record is NAME=VALUE, ended by a NUL, so that no value is ever read as shell.
while IFS= read -r -d '' __pair; do declare "$__pair"; done </.synobuild/shell
while IFS= read -r -d '' __pair; do export "${__pair?}"; done </.synobuild/exported
unset __pair
export LANG=${LANG-} LC_ALL=${LC_ALL-} USER=${USER-root}

# shellcheck source=../pkgscripts/include/functions.sh
. /pkgscripts/include/functions.sh

umask 022
for __folder in /tmp /image/{packages,tarballs,synodebug} /logs /deb/result; do
    [ -d "$__folder" ] || mkdir -p /tmp /image/{packages,tarballs,synodebug} /logs /deb/result
done
unset __folder
cd "/source/$ThisProj" || exit

if [[ -x /usr/bin/git || -x /usr/local/bin/git ]]; then
    PATH=/.synobuild/step/git/bin:$PATH
    # shellcheck source=git/checkout.sh
    if [ -d /.synobuild/repositories ]; then (. /.synobuild/step/git/checkout.sh && prepare_repositories >/dev/null); fi
fi
