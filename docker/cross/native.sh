#!/bin/bash
# $SYNOBUILD_NATIVE: runs a command so that what it compiles is for the build machine.
# shellcheck source=common.sh
. /opt/synobuild/cross/common.sh

(($#)) || refuse "name a command, as in: \$SYNOBUILD_NATIVE go build ./tools/generate"
unset CC CXX CPP LD AR AS NM RANLIB STRIP CFLAGS CXXFLAGS CPPFLAGS LDFLAGS PKG_CONFIG_{PATH,LIBDIR,SYSROOT_DIR}
# shellcheck disable=SC2086
for list in "${!aiming_@}"; do unset ${!list}; done
# On the open toolchain, pkg-config is the target's.
if find_other pkgconf; then export PKG_CONFIG=$found; fi
SYNOBUILD_FOR_BUILD_MACHINE=yes exec env "$@"
