# shellcheck shell=bash
# Takes the place of docker/step/compile.sh in the plain chroot.
__compile() { exec "${@:2}"; }
