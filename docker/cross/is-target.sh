#!/bin/bash
# Whether config.site is to treat a configure script's --host as the target. Usage: is-target.sh HOST
# shellcheck source=common.sh disable=SC2154
. /opt/synobuild/cross/common.sh

! for_build_machine && [[ " $hosts " == *" $1 "* ]]
