add: [epyc7003, epyc7003ntb, icelaked]
platforms:
  epyc7003: { kernel: "", kernelSource: linux-5.10.x, defines: SYNO_SAS }
  epyc7003ntb: { kernel: "", kernelSource: linux-5.10.x }
  icelaked: { kernel: "", kernelSource: linux-5.10.x }
