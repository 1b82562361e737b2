#!/bin/bash
# Puts stubs in the place of the programs of on-demand.txt.
# Each program's usual name is a launcher of one in /opt/synobuild/on-demand, where a part lays the real one over a stub.
# So a step sees the same outside that folder, whichever parts the store has. Through a link, it could read the stub.
set -euo pipefail

# Usage: stub PART PROGRAM...
stub() {
    local folder=/opt/synobuild/on-demand/$1/usr/bin name
    mkdir -p "$folder"
    for name in "${@:2}"; do
        install "${0%/*}/stub.sh" "$folder/$name"
        printf '#!/bin/bash\nexec %s "$@"\n' "$folder/$name" >"/usr/bin/$name"
        chmod +x "/usr/bin/$name"
    done
}

stub gcc {,"$HOSTTYPE"-linux-gnu-}{cpp,g++,gcc{,-ar,-nm,-ranlib},gcov{,-dump,-tool}}{,-12} c{89,99}-gcc
stub cmake cmake cpack ctest
stub git git{,-receive-pack,-shell,-upload-archive,-upload-pack} scalar
for pair in cc:gcc c++:g++ c89:c89-gcc c99:c99-gcc; do ln -s "${pair#*:}" "/usr/bin/${pair%:*}"; done
ln -s ../bin/cpp /usr/lib/cpp
# A plain ar needs it for objects made with -flto. The cross compiler brings it.
mkdir -p /usr/lib/bfd-plugins
ln -s /opt/synobuild/lto-plugin.so /usr/lib/bfd-plugins/synobuild.so
