#!/bin/bash
# Debian's git would look for its own files in /usr.
home=/opt/synobuild/on-demand/git/usr
export GIT_EXEC_PATH=${GIT_EXEC_PATH:-$home/lib/git-core} GIT_TEMPLATE_DIR=${GIT_TEMPLATE_DIR-$home/share/git-core/templates}
exec -a "${0##*/}" $home/lib/git-core/git "$@"
