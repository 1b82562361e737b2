#!/bin/bash
# Shows the libraries of fetch.sh in one sysroot, and adds what they ask of a newer glibc.
# Usage: link.sh COMPILER_PREFIX SYSROOT
set -euo pipefail

prefix=$1 real=$1 usr=$2/usr
libraries=/opt/synobuild/libraries
mkdir -p /.synobuild/work "$usr/bin"
cd /.synobuild/work

# shellcheck source=sysroot/libraries.sh
. "${0%/*}/../sysroot/libraries.sh"
add_members "$usr/lib/libsynobuild.a" "${0%/*}/compat.c"
# Some archives call libpthread through weak symbols, and count on its being there.
echo 'EXTERN ( pthread_create ) INPUT ( -lpthread AS_NEEDED ( -lrt -ldl -lm -lutil -lresolv ) )' >"$usr/lib/libsynobuild-libraries.so"

for folder in include lib share; do
    if [[ -d $libraries/$folder ]]; then cp -rsn "$libraries/$folder" "$usr"; fi
done
if [[ -d $libraries/templates ]]; then
    cp -a $libraries/templates .
    find templates -type f -exec sed -i "s|@PREFIX@|$usr|g" {} +
    cp -a templates/. "$usr"
    # The sysroot is not on the PATH of DSM 4 and 5.
    if [[ -d templates/bin ]]; then cp -an templates/bin /usr; fi
fi

# launchers/compiler.sh reads it.
find $libraries -name '*.a' -printf '%f:' >"$usr/lib/synobuild-archives"
