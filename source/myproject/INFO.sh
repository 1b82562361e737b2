#!/bin/bash

source /pkgscripts/include/pkg_util.sh

package="myproject"
version="1.0-1"
displayname="My Project"
description="Answers on port 8765 with the system's name and its own uptime."
maintainer="The synobuild authors"
arch="$(pkg_get_platform)"
adminport="8765"

# A package is linked against the glibc of its DSM version, so it asks for that version.
case $DSM_VERSION in
4.* | 5.* | 6.0) firmware="$DSM_VERSION-$DSM_BUILD_NUM" ;;
6.1) os_min_ver="6.1-14715" os_max_ver="7.0-40000" ;;
6.2) os_min_ver="6.2-23739" os_max_ver="7.0-40000" ;;
*) os_min_ver="$DSM_VERSION-40000" ;;
esac

pkg_dump_info
