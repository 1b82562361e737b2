#!/bin/bash
# Leaves in /index/files which of Debian's packages has each header, archive, pkg-config module and command.
# shellcheck source=download/debian.sh
. "${0%/*}/../download/debian.sh"
# shellcheck source=index.sh
. "${0%/*}/index.sh"

use_release "$DEBIAN_BASE"
list_files
mkdir /index
mv $work/files /index
