#!/bin/bash
# Takes GCC's source from Debian, and compiles libgcc for the e500. The rest waits for make-cxx-library.sh.
# shellcheck source=../download/debian.sh
. "${0%/*}/../download/debian.sh"
# shellcheck source=configure.sh
. "${0%/*}/configure.sh"

use_release "$DEBIAN_BASE"
unpack $work/root gcc-12-source gcc-12-plugin-dev-$triple
mkdir -p $source $work/{gcc,$triple/libgcc} /opt/synobuild/soft-float/lib
tar -xf $work/root/usr/src/gcc-12/gcc-12*.tar.xz -C $source --strip-components=1 --no-same-owner \
    --exclude={'testsuite/*/*',doc/{html,xml},'ChangeLog*',post,libbid} --wildcards --no-wildcards-match-slash \
    '*'/{libgcc,libgomp,libstdc++-v3,libiberty,libbacktrace,include,config,'config*.*',install-sh,ltmain.sh,missing,mkinstalldirs,move-if-change} \
    '*'/gcc/{BASE-VER,DATESTAMP,'gcov-io.*',gcov-counter.def,tsystem.h}

# libgcc expects to be built beside the compiler. The headers for plug-ins are most of what it takes from there.
cd $work
cp -r root/usr/lib/gcc-cross/$triple/12/plugin/include/. gcc
printf '#define USED_FOR_TARGET\n#include "auto-host.h"\n#include "ansidecl.h"\n' >gcc/tconfig.h
echo 'GCC_CFLAGS = -DIN_GCC' >gcc/libgcc.mvars

echo 'compiling libgcc'
cd $triple/libgcc
# For a glibc after 2.18, libgcc would leave the arithmetic to it.
configure libgcc --with-glibc-version=2.3
quietly make -j"$(nproc)" decimal_float= LIBGCC2_DEBUG_CFLAGS= libgcc.a libgcov.a
# Without a shared libgcc, the unwinder is in the same archive.
unwinder=(unwind-dw2.o unwind-dw2-fde-dip.o unwind-sjlj.o unwind-c.o emutls.o)
$triple-ar rcsD libgcc_eh.a "${unwinder[@]}"
$triple-ar dsD libgcc.a "${unwinder[@]}"
cp lib{gcc,gcc_eh,gcov}.a /opt/synobuild/soft-float/lib
cp "${0%/*}"/{configure,make-cxx-library,ask}.sh "$here/adapt-runtime.sh" /opt/synobuild/soft-float
"$here/adapt-runtime.sh" $triple- /opt/synobuild/soft-float/lib
