build: 3776
add: [armadaxp, evansport]
drop: [824x, ppc]
abis:
  armv7: { cflags: -mhard-float -mfpu=vfpv3-d16, kernel: 3.2.40 }
  i686: { kernel: 3.2.40 }
platforms:
  evansport:
    gcc: 4.6.3
    glibc: "2.13"
    triple: i686-pc-linux-gnu
    host: i686-pc-linux-gnu
    configureHost: i686-pc-linux-gnu
    kernelArch: x86
