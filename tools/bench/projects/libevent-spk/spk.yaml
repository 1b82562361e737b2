name: libevent
version: 2.1-1
description: An event library
maintainer: synobuild
dsm: [6.2, 7.2]
build:
  with: autotools
  options: [--disable-static, --disable-openssl, --disable-samples, --disable-libevent-regress]
  # Prints the CPU time of the script's shell, and of all that it has run.
  after: times
