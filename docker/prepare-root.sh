#!/bin/bash
# Turns a Debian root that has the tools of packages.txt into the base of the open toolchain. Runs inside that root.
set -eu

# Projects write "#!/bin/sh" and then use bash.
ln -sf bash /bin/sh
ln -sf python3 /usr/bin/python

# DSM's web account, which install scripts hand files to.
echo 'http:x:1023:1023::/var/services/web:/bin/false' >>/etc/passwd
echo 'http:x:1023:' >>/etc/group

# For a script's own apt-get, which cannot become another user where there is only one.
echo 'APT::Sandbox::User "root";' >/etc/apt/apt.conf.d/synobuild

printf '[safe]\n\tdirectory = *\n' >>/etc/gitconfig

# A tool for debugging GCC, as large as the compiler.
rm -f /usr/bin/*lto-dump*

rm -rf /var/lib/apt/lists/* /var/cache/apt/*.bin /var/cache/debconf/*-old /var/log/* /usr/share/{doc,man,info,locale}/*
