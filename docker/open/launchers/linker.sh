# shellcheck shell=bash disable=SC2154
# GNU ld, aimed at the platform. Sourced by the launchers that sysroot/launchers.sh writes.

exec "${real}ld" -m "$emulation" --sysroot="$sysroot" -dynamic-linker "$loader" "${ld_flags[@]}" "$@" -L"$sysroot/usr/lib" -L"$sysroot/lib"
