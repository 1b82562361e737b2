#!/bin/bash
# Reads the index that docker/tools/install.sh installs from.
# Usage: tools.sh lock TOOL...     leaves "TOOL PACKAGE VERSION SHA256" for each in /.synobuild/out/answer
#        tools.sh install TOOL...  installs them, if the index still has each line of locked.txt
set -eu

here=/.synobuild/tools
mkdir -p $here/{lists,archives}/partial /.synobuild/out
options=(-c "$here/apt.conf" -o APT::Sandbox::User=root -o "Dir::State::Lists=$here/lists" -o "Dir::Cache=$here")
if [ -s $here/sources.list ]; then
    options+=(-o "Dir::Etc::SourceList=$here/sources.list" -o Dir::Etc::SourceParts=/nonexistent)
fi
apt-get "${options[@]}" -q update

# Usage: describe PACKAGE[=VERSION]
describe() {
    apt-cache "${options[@]}" show --no-all-versions "$1" 2>/dev/null | awk '/^(Package|Version|SHA256): / { print $2 }' | head -3 | xargs
}

if [ "$1" = lock ]; then
    for tool in "${@:2}"; do echo "$tool $(describe "$tool")"; done >/.synobuild/out/answer
    exit
fi
while read -r package version sha256; do
    [ "$(describe "$package=$version")" = "$package $version $sha256" ] || { echo "refusal dropped $package $version" && exit 1; }
done <$here/locked.txt
exec /bin/bash $here/install.sh --allow-downgrades "${@:2}"
