#!/bin/bash
# Has dpkg finish the packages that src/toolchains/open/unpacked-root.ts has unpacked and recorded.
set -euo pipefail

here=${0%/*} left=/var/cache/left-to-dpkg
export DEBIAN_FRONTEND=noninteractive
cp "$here/dpkg.cfg" /etc/dpkg/dpkg.cfg.d/synobuild
touch /var/lib/dpkg/info/synobuild-stubs.{list,md5sums}

for script in /var/lib/dpkg/info/{base-passwd,*}.preinst; do
    package=$(basename "$script" .preinst)
    DPKG_MAINTSCRIPT_NAME=preinst DPKG_MAINTSCRIPT_PACKAGE=${package%:*} DPKG_ROOT='' "$script" install
done
dpkg --unpack --force-depends "$left"/*.deb 2> >(tail -5 >&2)
# This checks each dependency.
dpkg --configure --pending
rm -r $left

bash "$here/make-stubs.sh"
update-ccache-symlinks
bash "$here/prepare-root.sh"
