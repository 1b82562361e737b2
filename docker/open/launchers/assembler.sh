# shellcheck shell=bash disable=SC2154
# GNU as, aimed at the platform. Sourced by the launchers that sysroot/launchers.sh writes.

exec "${real}as" "${as_flags[@]}" "$@"
