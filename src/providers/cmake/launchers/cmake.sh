#!/bin/bash
# Stands for cmake and ctest. Before 3.21, CMake does not take a toolchain file from the environment.
# shellcheck source=common.sh disable=SC2154
. /opt/synobuild/cross/common.sh

find_base_tool "${0##*/}"
if [[ ${0##*/} == cmake && $CMAKE_TOOLCHAIN_FILE && $found != /opt/* && ($found != /usr/bin/* || ! -d /opt/synobuild/on-demand/cmake) ]]; then
    case " $* " in
    '  ' | *' -E '* | *' -P'* | *' --build '* | *' --install '* | *' --version '* | *' --help'* | *TOOLCHAIN_FILE* | *' --toolchain'*) ;;
    *) if [[ $("$found" --version) =~ version\ (2\.|3\.(1?[0-9]|20)\.) ]]; then set -- "-DCMAKE_TOOLCHAIN_FILE=$CMAKE_TOOLCHAIN_FILE" "$@"; fi ;;
    esac
fi
exec "$found" "$@"
