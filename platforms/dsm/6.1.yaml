build: 15284
add: [apollolake, denverton, dockerx64, hi3535, kvmx64, rtd1296]
unified:
  alpine: alpine alpine4k
  x64: x86 bromolow cedarview avoton braswell broadwell dockerx64 kvmx64 grantley denverton apollolake
abis:
  aarch64:
    gcc: 4.9.4
    glibc: "2.20"
    triple: aarch64-unknown-linux-gnueabi
    sysroot: sysroot
    host: aarch64-unknown-linux-gnueabi
    configureHost: aarch64-unknown-linux-gnueabi
    configureBuild: x86_64-build_pc-linux-gnu
    cflags: -O2
    kernel: 4.4.15
    kernelSource: linux-4.4.x
    kernelArch: arm64
  armv7-soft:
    configureHost: arm-cortexa9-linux-gnueabi
    cflags: -I/usr/local/arm-cortexa9-linux-gnueabi/arm-cortexa9-linux-gnueabi/sysroot/usr/include -O2
      -mfloat-abi=soft -mtune=cortex-a9 -mthumb
    ldflags: -L/usr/local/arm-cortexa9-linux-gnueabi/arm-cortexa9-linux-gnueabi/sysroot/lib
  x86_64: { kernel: 3.10.102 }
platforms:
  alpine: { kernel: 3.10.102 }
  alpine4k: { kernel: 3.10.102 }
  apollolake: { kernel: 4.4.15, kernelSource: linux-4.4.x, defines: "", platDefines: SYNO_APOLLOLAKE }
  armada38x: { kernel: 3.10.102 }
  broadwell: { defines: SYNO_SAS, platDefines: SYNO_BROADWELL }
  denverton: { kernel: 4.4.15, kernelSource: linux-4.4.x, defines: "", platDefines: SYNO_DENVERTON }
  dockerx64: { defines: SYNO_DOCKERDSM, platDefines: SYNO_DOCKERX64 }
  grantley: { defines: SYNO_SAS, platDefines: SYNO_GRANTLEY }
  hi3535: { defines: "", platDefines: SYNO_HISILICON_HI3535 }
  kvmx64: { kernelSource: linux-4.4.x, defines: "", platDefines: SYNO_KVMX64 }
  monaco: { kernel: 3.10.102 }
  rtd1296: { defines: "", platDefines: SYNO_REALTEK_RTD1296 }
