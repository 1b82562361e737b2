#!/bin/bash
# Takes the headers that glibc no longer installs from its source, into /opt/synobuild/dropped-headers.
# Usage: dropped-headers.sh PACKAGE...
# shellcheck source=debian.sh
. "${0%/*}/debian.sh"

headers=/opt/synobuild/dropped-headers

use_release "$DEBIAN_BASE"
unpack $work/root "$@"
cd $work
archive=$(echo root/usr/src/glibc/glibc-*.tar.xz)
top=$(basename "$archive" .tar.xz)
# With --occurrence, tar stops once it is past these.
tar -xf "$archive" --strip-components=1 --no-same-owner --occurrence "$top"/{crypt,sunrpc/rpc,nis/rpcsvc}
mkdir -p $headers
find sunrpc/rpc nis/rpcsvc -type f ! -name '*.h' -delete
cp -r crypt/crypt.h sunrpc/rpc nis/rpcsvc root/usr/include/rpcsvc $headers
