#!/bin/bash
# Builds the library that compile.sh preloads into the compilers of COMPILER's folder, and keeps it if it works there.
# It does not in old toolkits, whose programs may be 32-bit or static. Usage: make.sh COMPILER
set -e

folder=/.synobuild/preload${1%/*}
mkdir -p "$folder"
cd "$folder"
gcc -pipe "${0%/*}/check-lookups.c" -o /.synobuild/preload/check-lookups &
gcc -pipe -shared -fPIC "${0%/*}"/{fewer-calls,lookups}.c -o draft.so -ldl
wait $!

said=$(SYNOBUILD_LOOKUPS=seen LD_PRELOAD=$folder/draft.so "$1" -pipe -r -nostdlib -Iabsent -I/proc "${0%/*}/probe.c" 2>&1)
seen=$'\n'$(<seen)$'\n'
# A loader that refuses it only complains, and configure would take that for a failed probe.
[[ ! $said ]]
for line in -absent -/proc/stddef.h -/; do [[ $seen == *$'\n'"$line"$'\n'* ]]; done
mv draft.so library.so
