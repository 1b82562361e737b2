build: 3202
add: ["6281", 824x, 853x, armada370, bromolow, cedarview, ppc, qoriq, x64]
unified:
  x64: x86 bromolow cedarview avoton
abis:
  armv5:
    gcc: 4.2.1
    glibc: "2.5"
    triple: arm-none-linux-gnueabi
    sysroot: libc
    host: armle-unknown-linux
    configureHost: armle-unknown-linux
    configureBuild: i686-pc-linux
    kernel: 2.6.32
    kernelSource: linux-2.6.32
    kernelArch: arm
  armv7:
    gcc: 4.6.4
    glibc: "2.15"
    triple: arm-marvell-linux-gnueabi
    sysroot: libc
    host: armle-unknown-linux
    configureHost: armle-unknown-linux
    configureBuild: i686-pc-linux
    cflags: -mcpu=marvell-pj4 -march=armv7-a -mfpu=vfpv3-d16 -mfloat-abi=hard
    kernel: 3.2.30
    kernelSource: linux-3.x
    kernelArch: arm
  i686:
    gcc: 4.2.1
    glibc: 2.3.6
    triple: i686-linux-gnu
    sysroot: sys-root
    host: i686-linux-gnu
    configureHost: i686-linux-gnu
    configureBuild: i686-pc-linux
    kernel: 3.2.11
    kernelSource: linux-3.x
    kernelArch: x86_64
  powerpc:
    gcc: 3.3.4
    glibc: 2.3.3
    triple: powerpc-linux
    sysroot: sys-root
    host: powerpc-unknown-linux
    configureHost: powerpc-unknown-linux
    configureBuild: i686-pc-linux
    kernel: 2.6.24
    kernelSource: linux-2.6.24
    kernelArch: powerpc
  powerpc-spe:
    gcc: 3.4.3
    glibc: 2.3.4
    triple: powerpc-linux-gnuspe
    sysroot: sys-root
    host: powerpc-unknown-linux
    configureHost: powerpc-unknown-linux
    configureBuild: i686-pc-linux
    cflags: -mcpu=8548 -mhard-float -mfloat-gprs=double
    kernel: 2.6.32
    kernelSource: linux-2.6.32
    kernelArch: powerpc
platforms:
  bromolow: { abi: i686 }
  cedarview: { abi: i686 }
  ppc: { kernel: 2.4.22, kernelSource: linux-2.4.22 }
  qoriq: { gcc: "4.3", glibc: "2.8", triple: powerpc-none-linux-gnuspe, sysroot: libc }
  x64: { abi: i686 }
