#!/bin/bash
# Takes the headers that glibc no longer installs from its source, into /opt/synobuild/dropped-headers.
# Usage: dropped-headers.sh PACKAGE...
# shellcheck source=debian.sh
. "${0%/*}/debian.sh"

headers=/opt/synobuild/dropped-headers

use_release "$DEBIAN_BASE"
unpack $work/root "$@"
cd $work
tar -xf root/usr/src/glibc/glibc-*.tar.xz --strip-components=1 --wildcards '*/crypt/crypt.h' '*/sunrpc/rpc/*.h' '*/nis/rpcsvc/*.h' \
    --no-same-owner
mkdir -p $headers
cp -r crypt/crypt.h sunrpc/rpc nis/rpcsvc root/usr/include/rpcsvc $headers
