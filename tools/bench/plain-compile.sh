# shellcheck shell=bash
# Takes the place of docker/step/compile.sh in the plain chroot: no cache, and no limit on the CPUs.
__compile() { exec "$@"; }
