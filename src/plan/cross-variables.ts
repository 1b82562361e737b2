import type { Target } from '../catalog/target';
import { shellWord } from '../support/text';
import { compilerFor, type Variables } from './compiler-variables';
import { widthOf, type ScriptVariables } from './variables';

/** Where a step finds docker/cross. */
export const CROSS_FOLDER = '/opt/synobuild/cross';

/** `elf` is the two bytes of e_machine, as the file has them. */
const CPUS: Record<string, { processor: string; family: string; elf: string; qemu: string }> = {
  x86_64: { processor: 'x86_64', family: 'x86_64', elf: '3e00', qemu: 'qemu64,+ssse3' },
  i686: { processor: 'i686', family: 'x86', elf: '0300', qemu: 'n270' },
  aarch64: { processor: 'aarch64', family: 'aarch64', elf: 'b700', qemu: 'cortex-a53' },
  armv7: { processor: 'armv7l', family: 'arm', elf: '2800', qemu: 'cortex-a9,neon=off,vfp-d32=off' },
  armv5: { processor: 'armv5tel', family: 'arm', elf: '2800', qemu: 'arm926' },
  powerpc: { processor: 'ppc', family: 'ppc', elf: '0014', qemu: '603e' },
};

/** By the FPU that the flags name. qemu has no CPU with 32 float registers and no NEON. */
const ARM_CPUS: Record<string, string> = { vfpv3: 'cortex-a9', neon: 'cortex-a9', 'neon-vfpv4': 'cortex-a15' };

/** Lines that a shell can source. */
export function assignments(variables: Variables): string {
  return Object.entries(variables)
    .map(([name, value]) => `${name}=${shellWord(value)}\n`)
    .join('');
}

/** From the flags and not from the platform, so that platforms which compile alike still share a step. */
function fpuOf(cflags: string): string {
  return [...cflags.matchAll(/-mfpu=(\S+)/g)].at(-1)?.[1] ?? '';
}

/** What the launchers of docker/cross read. */
function launcherSettings(target: Target, project: string, shell: Variables): Variables {
  const { abi, triple, host, configureHost } = compilerFor(target, widthOf(target, project));
  const { CC = '', CXX = '', CFLAGS = '', CXXFLAGS = '', LDFLAGS = '', ConfigOpt = '' } = shell;
  const [cpu, fpu] = [CPUS[abi.cpu], fpuOf(CFLAGS)];
  const prefix = shell.ToolChainPrefix ?? '';
  const hosts = [triple, host, configureHost, shell.HOST, /--host=(\S+)/.exec(ConfigOpt)?.[1]];
  return {
    cc: CC,
    cxx: CXX,
    cflags: CFLAGS,
    cxxflags: CXXFLAGS,
    ldflags: LDFLAGS,
    prefix,
    sysroot: shell.ToolChainSysRoot ?? '',
    hosts: [...new Set(hosts)].filter(Boolean).join(' '),
    processor: cpu?.processor ?? abi.cpu,
    cpu_family: cpu?.family ?? abi.cpu,
    endian: abi.endian,
    elf_machine: cpu?.elf ?? '',
    // Debian's glibc uses the FPU, which no other e500 has.
    qemu_cpu: abi.floatAbi === 'spe' ? 'e500mc' : (ARM_CPUS[fpu] ?? cpu?.qemu ?? ''),
    fpu,
  };
}

/** `ofBuild` is for a package step, which keeps the flags of its build so that nothing is compiled again. */
export function addCrossVariables(
  variables: ScriptVariables,
  target: Target,
  project: string,
  ofBuild?: Variables,
): void {
  variables.cross = ofBuild ?? launcherSettings(target, project, variables.shell);
  Object.assign(variables.exported, {
    PATH: `${CROSS_FOLDER}/bin:${variables.exported.PATH}`,
    CONFIG_SITE: `${CROSS_FOLDER}/config.site`,
    SYNOBUILD_RUN: `${CROSS_FOLDER}/run`,
    SYNOBUILD_NATIVE: `${CROSS_FOLDER}/native`,
  });
}
