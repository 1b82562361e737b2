#!/bin/bash
# Runs the compiler whose name is this file's, less "ccache-" or "wrap-".

name=${0##*/}
case $name in
*wrap-g*)
    # DSM 7.2 keeps the build root's own libraries out of a link.
    for argument; do
        shift
        case $argument in
        -L/usr/lib | -L/usr/lib/*) ;;
        *) set -- "$@" "$argument" ;;
        esac
    done
    ;;
esac
name=${name/wrap-g/g}
# shellcheck source=../step/compile.sh
. /.synobuild/step/compile.sh
__compile "${0%/*}/${name/ccache-g/g}" "$@"
