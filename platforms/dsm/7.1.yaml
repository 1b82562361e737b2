build: 42784
add: [broadwellnkv2, epyc7002, r1000, rtd1619b]
abis:
  aarch64: { gcc: 8.5.0 }
  armv7:
    gcc: 8.5.0
    cflags: -mfloat-abi=hard -march=armv7ve -mtune=cortex-a15 -mcpu=cortex-a15 -mfpu=neon-vfpv4 -mthumb -O2
      -fno-diagnostics-show-caret -Wno-unused-local-typedefs
  i686: { gcc: 8.5.0 }
  x86_64: { gcc: 8.5.0 }
platforms:
  armada370:
    cflags: -mfloat-abi=hard -march=armv7-a+mp+sec -mtune=marvell-pj4 -mcpu=marvell-pj4 -mfpu=vfpv3-d16 -O2
      -fno-diagnostics-show-caret -Wno-unused-local-typedefs
  armada375:
    cflags: -mfloat-abi=hard -march=armv7-a+mp+sec -mtune=cortex-a9 -mcpu=cortex-a9 -mfpu=vfpv3 -O2
      -fno-diagnostics-show-caret -Wno-unused-local-typedefs
  armada38x:
    cflags: -mfloat-abi=hard -march=armv7-a+mp+sec -mtune=cortex-a9 -mcpu=cortex-a9 -mfpu=vfpv3 -O2
      -fno-diagnostics-show-caret -Wno-unused-local-typedefs
  armadaxp:
    cflags: -mfloat-abi=hard -march=armv7-a+mp+sec -mtune=marvell-pj4 -mcpu=marvell-pj4 -mfpu=vfpv3-d16 -O2
      -fno-diagnostics-show-caret -Wno-unused-local-typedefs
    fpu: null
  broadwellnkv2: { defines: SYNO_SAS }
  comcerto2k:
    cflags: -mfloat-abi=hard -march=armv7-a -mtune=cortex-a9 -mcpu=cortex-a9 -mfpu=neon -mthumb -O2
      -fno-diagnostics-show-caret -Wno-unused-local-typedefs
  epyc7002: { kernel: 5.10.55, kernelSource: linux-5.10.x }
  monaco:
    cflags: -mfloat-abi=hard -march=armv7-a+mp+sec -mcpu=cortex-a9 -mfpu=neon -mthumb -O2 -fno-diagnostics-show-caret
      -Wno-unused-local-typedefs
    ldflags: null
  rtd1619b: { kernel: 5.10.55, kernelSource: linux-5.10.x }
