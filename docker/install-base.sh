#!/bin/bash
# Installs the tools of the base into Debian's own image, with the real programs in the place of stubs. Runs in Dockerfile.
set -euo pipefail

here=${0%/*}
export DEBIAN_FRONTEND=noninteractive
cp "$here/dpkg.cfg" /etc/dpkg/dpkg.cfg.d/synobuild
if [[ ${SYNOBUILD_DEBIAN_MIRROR-} ]]; then
    rm -f /etc/apt/sources.list.d/debian.sources
    echo "deb $SYNOBUILD_DEBIAN_MIRROR $(sed -n 's/^VERSION_CODENAME=//p' /etc/os-release) main" >/etc/apt/sources.list
fi

# apt cannot become its own user where there is only one.
apt=(apt-get -q -o APT::Sandbox::User=root -o Acquire::Languages=none)
"${apt[@]}" --error-on=any update
cat "$here"/{packages,on-demand}.txt | xargs "${apt[@]}" -y --no-install-recommends install
apt-get clean
bash "$here/prepare-root.sh"
