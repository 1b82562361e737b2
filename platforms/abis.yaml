# Each ABI, and how the open toolchain aims at it. docs/platforms.md explains the fields.
aarch64:
  cpu: aarch64
  bits: 64
  endian: little
  floatAbi: hard
  familyMacro: SYNOPLAT_F_ARMV8
  loader: /lib/ld-linux-aarch64.so.1
  open:
    clangTarget: aarch64-linux-gnu
    clangFlags: ""
    zigTarget: aarch64-linux-gnu
    zigCpu: generic
    emulation: aarch64linux
armv5:
  cpu: armv5
  bits: 32
  endian: little
  floatAbi: soft
  familyMacro: SYNOPLAT_F_ARMV5
  loader: /lib/ld-linux.so.3
  open:
    clangTarget: armv5te-linux-gnueabi
    clangFlags: -mfloat-abi=soft
    zigTarget: arm-linux-gnueabi
    zigCpu: arm926ej_s
    emulation: armelf_linux_eabi
# The oldest of these CPUs have 16 float registers and no NEON.
armv7:
  cpu: armv7
  bits: 32
  endian: little
  floatAbi: hard
  familyMacro: SYNOPLAT_F_ARMV7
  loader: /lib/ld-linux-armhf.so.3
  oldLoader: { beforeGlibc: "2.16", path: /lib/ld-linux.so.3 }
  open:
    clangTarget: armv7a-linux-gnueabihf
    clangFlags: -mfpu=vfpv3-d16
    zigTarget: arm-linux-gnueabihf
    zigCpu: generic+v7a+vfp3d16-neon-d32
    emulation: armelf_linux_eabi
armv7-soft:
  cpu: armv7
  bits: 32
  endian: little
  floatAbi: soft
  familyMacro: SYNOPLAT_F_ARMV7
  loader: /lib/ld-linux.so.3
  open:
    clangTarget: armv7a-linux-gnueabi
    clangFlags: -mfloat-abi=soft
    zigTarget: arm-linux-gnueabi
    zigCpu: arm926ej_s
    emulation: armelf_linux_eabi
i686:
  cpu: i686
  bits: 32
  endian: little
  floatAbi: hard
  familyMacro: SYNOPLAT_F_I686
  loader: /lib/ld-linux.so.2
  open:
    clangTarget: i686-linux-gnu
    clangFlags: -march=i686
    zigTarget: x86-linux-gnu
    zigCpu: i686
    emulation: elf_i386
powerpc:
  cpu: powerpc
  bits: 32
  endian: big
  floatAbi: hard
  familyMacro: SYNOPLAT_F_PPC
  loader: /lib/ld.so.1
  open:
    clangTarget: powerpc-linux-gnu
    clangFlags: -msecure-plt
    zigTarget: powerpc-linux-gnueabihf
    zigCpu: ppc
    emulation: elf32ppclinux
    needs: &secure-plt { glibc: "2.4", because: "its linker writes only the secure PLT, which older glibc cannot load" }
# Soft-float code passes arguments as SPE code does. Without isel it also runs on the default CPU of qemu.
powerpc-spe:
  cpu: powerpc
  bits: 32
  endian: big
  floatAbi: spe
  familyMacro: SYNOPLAT_F_PPC
  loader: /lib/ld.so.1
  open:
    clangTarget: powerpc-linux-gnu
    clangFlags: -mcpu=e500 -mno-spe -mno-isel -msoft-float -msecure-plt
    zigTarget: powerpc-linux-gnueabi
    zigCpu: e500-spe-isel
    emulation: elf32ppclinux
    needs: *secure-plt
x86_64:
  cpu: x86_64
  bits: 64
  endian: little
  floatAbi: hard
  familyMacro: SYNOPLAT_F_X86_64
  loader: /lib64/ld-linux-x86-64.so.2
  compiler32: { abi: i686, triple: i686-pc-linux-gnu, configureBuild: i686-pc-linux }
  open:
    clangTarget: x86_64-linux-gnu
    clangFlags: ""
    zigTarget: x86_64-linux-gnu
    zigCpu: x86_64
    emulation: elf_x86_64
