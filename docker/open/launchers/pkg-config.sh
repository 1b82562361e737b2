#!/bin/bash
# pkg-config for the target: it knows what other projects installed and none of the build root's own libraries.

folders=
for folder in /usr/local/sysroot/usr{,/local} /usr/local /usr/syno; do
    folders+=$folder/lib/pkgconfig:$folder/share/pkgconfig:
done
export PKG_CONFIG_LIBDIR=${PKG_CONFIG_LIBDIR-${folders}/usr/lib/pkgconfig}
# Kept, because the compilers turn them into the target's folders.
export PKG_CONFIG_ALLOW_SYSTEM_CFLAGS=1 PKG_CONFIG_ALLOW_SYSTEM_LIBS=1
exec pkgconf "$@"
