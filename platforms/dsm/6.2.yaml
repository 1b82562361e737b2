build: 23739
add: [armada37xx, broadwellnk, broadwellntbap, geminilake, kvmcloud, purley, v1000]
unified:
  alpine: alpine alpine4k
  x64: x86 bromolow cedarview avoton braswell broadwell dockerx64 kvmx64 grantley denverton apollolake broadwellnk
abis:
  aarch64: { kernel: 4.4.59 }
  x86_64: { kernel: 4.4.59, kernelSource: linux-4.4.x }
platforms:
  alpine: { kernel: 3.10.105 }
  alpine4k: { kernel: 3.10.105 }
  apollolake: { kernel: null, kernelSource: null }
  armada37xx: { defines: "", platDefines: SYNO_MARVELL_ARMADA37XX }
  armada38x: { kernel: 3.10.105 }
  avoton: { kernel: 3.10.105, kernelSource: linux-3.10.x }
  braswell: { kernel: 3.10.105, kernelSource: linux-3.10.x }
  broadwell: { kernel: 3.10.105, kernelSource: linux-3.10.x }
  broadwellnk: { defines: SYNO_SAS, platDefines: SYNO_BROADWELLNK }
  broadwellntbap: { defines: SYNO_SAS, platDefines: SYNO_BROADWELLNTBAP }
  bromolow: { kernel: 3.10.105, kernelSource: linux-3.10.x }
  cedarview: { kernel: 3.10.105, kernelSource: linux-3.10.x }
  denverton: { kernel: null, kernelSource: null }
  dockerx64: { kernel: 3.10.105, kernelSource: linux-3.10.x }
  geminilake: { defines: "", platDefines: SYNO_GEMINILAKE }
  grantley: { kernel: 3.10.105, kernelSource: linux-3.10.x }
  kvmcloud: { defines: "", platDefines: SYNO_KVMCLOUD }
  kvmx64: { kernelSource: null }
  monaco: { kernel: 3.10.105 }
  purley: { defines: SYNO_SAS, platDefines: SYNO_PURLEY }
  v1000: { defines: "", platDefines: SYNO_V1000 }
  x64: { kernel: 3.10.105, kernelSource: linux-3.10.x }
