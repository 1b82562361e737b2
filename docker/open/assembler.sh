# shellcheck shell=bash disable=SC2154
# Stands in for GNU as. Sourced by the launchers of make-toolchain.sh.

args=()
for argument; do
    case $argument in
    --32 | --64 | -EL | -EB) ;;
    --noexecstack | --fatal-warnings) args+=("-Wa,$argument") ;;
    *) args+=("$argument") ;;
    esac
done
exec "${prefix}gcc" -c -x assembler "${args[@]}"
