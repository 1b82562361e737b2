#!/bin/bash

source /pkgscripts/include/pkg_util.sh

package="@NAME@"
version="@VERSION@-0001"
displayname="@NAME@"
maintainer="The authors of @NAME@"
# @info-keys@
# Whether Package Center offers to stop it.
has_service=@HAS_SERVICE@

# The package asks for the DSM version that it is built for, as it is linked against that glibc.
dsm=$DSM_SHLIB_MAJOR.$DSM_SHLIB_MINOR
case $dsm in
4.* | 5.* | 6.0) firmware="$dsm-$DSM_BUILD_NUM" startable=$has_service ;;
6.1) os_min_ver="6.1-14907" os_max_ver="7.0-40000" ctl_stop=$has_service ;;
6.2) os_min_ver="6.2-23739" os_max_ver="7.0-40000" ctl_stop=$has_service ;;
*) os_min_ver="$dsm-40000" ctl_stop=$has_service ;;
esac

pkg_dump_info
