#!/bin/bash
# shellcheck source=common.sh disable=SC2154
. /opt/synobuild/cross/common.sh

if ! find_other ninja; then
    found=/opt/synobuild/meson/ninja
    need meson $found
fi
exec "$found" "$@"
