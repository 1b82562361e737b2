#!/bin/bash
# Leaves in /index/packages a line for each of Debian's libraries on each CPU: ARCHITECTURE PACKAGE VERSION DESCRIPTION
# Usage: list-packages.sh ARCHITECTURE...
# shellcheck source=download/debian.sh
. "${0%/*}/../download/debian.sh"
# shellcheck source=index.sh
. "${0%/*}/index.sh"

mkdir /index
for architecture; do
    use_architecture "$architecture"
    awk -v architecture="$architecture" -f "${0%/*}/packages.awk" $work/available >>/index/packages
done
