#!/bin/bash
# Compiles libstdc++ and libgomp for the e500. It takes minutes, so it runs when a step first needs one of them.
set -euo pipefail
# shellcheck source=configure.sh
. "${0%/*}/configure.sh"

result=/opt/synobuild/soft-float/cxx
[[ ! -d $result ]] || exit 0
work=/tmp/soft-float
mkdir -p $work/{libgcc,libgomp,libstdc++-v3,result}
# libstdc++ looks for the thread header that a build of libgcc would have chosen.
ln -sf $source/libgcc/gthr-posix.h $work/libgcc/gthr-default.h

echo 'compiling libgomp and libstdc++'
(cd $work/libgomp && configure libgomp --disable-werror && quietly make libgomp.la) &
cd $work/libstdc++-v3
# With the headers that it is about to make, not those of Debian's build.
CXX+=' -nostdinc++'
configure libstdc++-v3 --disable-libstdcxx-pch --enable-clocale=gnu --enable-libstdcxx-time=yes
for folder in include libsupc++ src; do quietly make -j"$(nproc)" -C $folder; done
wait $!

cp $work/libgomp/.libs/libgomp.a libsupc++/.libs/libsupc++.a src/.libs/libstdc++.a src/filesystem/.libs/libstdc++fs.a $work/result
"${0%/*}/adapt-runtime.sh" $triple- $work/result
mv $work/result $result
rm -r $work
