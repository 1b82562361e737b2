#!/bin/bash
# $SYNOBUILD_NATIVE: runs a command so that what it compiles is for the build machine.
# shellcheck source=common.sh
. /opt/synobuild/cross/common.sh

(($#)) || refuse "name a command, as in: \$SYNOBUILD_NATIVE go build ./tools/generate"
unset CC CXX CPP LD AR AS NM RANLIB STRIP CFLAGS CXXFLAGS CPPFLAGS LDFLAGS CMAKE_PREFIX_PATH PKG_CONFIG_{PATH,LIBDIR,SYSROOT_DIR} \
    GOOS GOARCH GOARM GO386 GOAMD64 CGO_{CFLAGS,CXXFLAGS,LDFLAGS} CARGO_BUILD_TARGET
# On the open toolchain, pkg-config is the target's.
if find_other pkgconf; then export PKG_CONFIG=$found; fi
SYNOBUILD_FOR_BUILD_MACHINE=yes exec env "$@"
