#!/bin/bash
# Prints "PROCESSOR;SYSROOT" for toolchain.cmake, or nothing in a build for the build machine.
# shellcheck source=common.sh disable=SC2154
. /opt/synobuild/cross/common.sh

if for_build_machine; then exit 0; fi
show_installed_files
printf '%s;%s' "$processor" "$sysroot"
