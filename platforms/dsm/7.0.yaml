build: 41890
drop: ["6281", dockerx64, hi3535, qoriq, x64]
abis:
  aarch64:
    gcc: 7.5.0
    glibc: "2.26"
    triple: aarch64-unknown-linux-gnu
    host: aarch64-unknown-linux-gnu
    configureHost: aarch64-unknown-linux-gnu
    kernel: 4.4.180
  armv7: { gcc: 7.5.0, glibc: "2.26", kernel: 3.10.108 }
  i686: { gcc: 7.5.0, glibc: "2.26", kernel: 3.2.101 }
  x86_64: { gcc: 7.5.0, glibc: "2.26", kernel: 4.4.180 }
platforms:
  alpine: { kernel: null, defines: null }
  alpine4k: { kernel: null, defines: null, arch: alpine }
  apollolake: { defines: null, platDefines: null }
  armada370: { kernel: 3.2.101 }
  armada375: { kernel: 3.2.101 }
  armada37xx: { defines: null, platDefines: null }
  armada38x: { kernel: null }
  armadaxp: { kernel: 3.2.101 }
  avoton: { kernel: 3.10.108 }
  braswell: { kernel: 3.10.108 }
  broadwell: { kernel: null, kernelSource: null, platDefines: null }
  broadwellnk: { platDefines: null }
  broadwellntbap: { platDefines: null }
  bromolow: { kernel: 3.10.108, defines: SYNO_SAS }
  cedarview: { kernel: 3.10.108 }
  comcerto2k: { gcc: 4.9.3, glibc: "2.20", kernel: 3.2.101, platDefines: null }
  denverton: { defines: null, platDefines: null }
  evansport: { defines: SYNO_X86 }
  geminilake: { defines: null, platDefines: null }
  grantley: { kernel: 3.10.108, platDefines: null }
  kvmcloud: { defines: null, platDefines: null }
  kvmx64: { defines: null, platDefines: null }
  monaco: { kernel: null, platDefines: null }
  purley: { platDefines: null }
  rtd1296: { defines: null, platDefines: null }
  v1000: { defines: null, platDefines: null }
