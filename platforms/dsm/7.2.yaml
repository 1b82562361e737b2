build: 63133
add: [geminilakenk, r1000nk, v1000nk]
drop: [armada370, armada375, armadaxp, cedarview, comcerto2k, evansport]
abis:
  aarch64: { gcc: 12.2.0, glibc: "2.36", kernel: 4.4.302 }
  armv7: { gcc: 12.2.0, glibc: "2.36", kernelSource: linux-3.10.x-bsp }
  x86_64: { gcc: 12.2.0, glibc: "2.36", kernel: 4.4.302 }
platforms:
  alpine: { kernelSource: null }
  alpine4k: { kernelSource: null }
  armada38x: { kernelSource: null }
  geminilakenk: { kernel: 5.10.55, kernelSource: linux-5.10.x }
  monaco: { kernelSource: null }
  r1000nk: { kernel: 5.10.55, kernelSource: linux-5.10.x }
  v1000nk: { kernel: 5.10.55, kernelSource: linux-5.10.x }
