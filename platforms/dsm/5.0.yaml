build: 4458
add: [comcerto2k]
abis:
  armv5: { gcc: 4.6.4, glibc: "2.15", triple: arm-marvell-linux-gnueabi }
  i686:
    gcc: 4.7.3
    glibc: "2.17"
    triple: i686-pc-linux-gnu
    host: i686-pc-linux-gnu
    configureHost: i686-pc-linux-gnu
  powerpc-spe: { gcc: "4.3", glibc: "2.8", triple: powerpc-none-linux-gnuspe, sysroot: libc }
platforms:
  comcerto2k:
    glibc: "2.17"
    triple: arm-cortexa9-linux-gnueabi
    sysroot: sysroot
    cflags: -mcpu=cortex-a9 -march=armv7-a -mfpu=neon -mfloat-abi=hard -mthumb
  evansport: { triple: null, host: null, configureHost: null }
  qoriq: { gcc: null, glibc: null, triple: null, sysroot: null }
