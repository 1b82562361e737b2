name: libevent
version: 2.1-1
description: An event library
maintainer: synobuild
dsm: [6.2, 7.2]
build:
  # The last command prints the CPU time of this script, and of all that it has run.
  run: |
    ./configure $ConfigOpt CC="$CC" --prefix=$PREFIX --disable-static --disable-openssl --disable-samples --disable-libevent-regress
    make -j "$JOBS"
    make install DESTDIR=$DESTDIR
    times
