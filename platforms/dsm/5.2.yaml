# The toolkit does not list braswell, so its versions are those of spksrc's toolchain.
build: 5644
add: [armada38x, braswell, hi3535, monaco, northstarplus]
abis:
  armv7: { sysroot: sysroot }
  armv7-soft:
    gcc: 4.8.3
    glibc: "2.19"
    triple: arm-cortexa9-linux-gnueabi
    sysroot: sysroot
    host: armle-unknown-linux
    configureHost: armle-unknown-linux
    configureBuild: i686-pc-linux
    cflags: -mfloat-abi=soft -mtune=cortex-a9 -mthumb
    kernel: 3.4.35
    kernelSource: linux-3.4.x
    kernelArch: arm
  i686: { kernel: 3.10.35, kernelSource: linux-3.10.x }
platforms:
  alpine: { sysroot: null }
  armada370: { sysroot: libc }
  armada375: { sysroot: libc }
  armada38x:
    gcc: 4.9.3
    glibc: "2.20"
    triple: arm-unknown-linux-gnueabi
    cflags: ""
    kernel: 3.10.35
    kernelSource: linux-3.10.x-bsp
  armadaxp: { sysroot: libc }
  braswell: { abi: i686 }
  comcerto2k: { sysroot: null }
  evansport: { kernel: 3.2.40, kernelSource: linux-3.x }
  monaco:
    gcc: 4.8.3
    glibc: "2.19"
    triple: arm-cortexa9hf-linux-gnueabi
    cflags: -mcpu=cortex-a9 -march=armv7-a -mfpu=neon -mfloat-abi=hard -mtune=cortex-a9
    kernel: 3.10.35
    kernelSource: linux-3.10.x
  northstarplus:
    gcc: 4.8.3
    glibc: "2.19"
    triple: arm-cortexa9hf-linux-gnueabi
    cflags: ""
    kernel: 3.6.11
    kernelSource: linux-3.6.x
