build: 5004
add: [alpine, armada375, avoton]
platforms:
  alpine:
    glibc: "2.17"
    triple: arm-cortex_a15-linux-gnueabi
    sysroot: sysroot
    cflags: -mfloat-abi=hard -mtune=cortex-a15 -mfpu=neon-vfpv4 -mthumb
  armada375: { cflags: -mhard-float -mfpu=vfpv3 }
  avoton: { abi: i686 }
