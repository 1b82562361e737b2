#!/bin/bash

source /pkgscripts/include/pkg_util.sh

package="hello-module"
version="1.0-1"
displayname="Hello Module"
description="Loads a kernel module that writes a line to the kernel log."
maintainer="The synobuild authors"
arch="$(pkg_get_platform)"

# A module fits the kernel of one DSM version.
case $DSM_VERSION in
4.* | 5.* | 6.0) firmware="$DSM_VERSION-$DSM_BUILD_NUM" ;;
*) os_min_ver="$DSM_VERSION-$DSM_BUILD_NUM" ;;
esac

pkg_dump_info
