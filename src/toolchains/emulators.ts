import type { Abi, Target } from '../catalog/target';
import { once } from '../support/memo';
import { compareVersions } from '../support/order';
import type { Store } from '../store/store';
import { knowsCondaForge } from './conda-forge';
import { baseParts } from './open/base';
import { baseWith, type LargeTool } from './open/large-tools';
import { debianPart } from './open/recipes';
import type { Part } from './part';
import { realGlibcs, type Machine, type RealGlibc } from './real-glibcs';

/** Programs that start in any root. */
export function carriedPart(title: string, script: string, ...tools: LargeTool[]): () => Part {
  return once(() => debianPart({ title, below: baseWith(...tools), command: [script], uses: ['download/carry.sh'] }));
}

export const EMULATORS = '/opt/synobuild/emulator';

export const emulatorPart = once((): Part =>
  debianPart({ title: 'qemu', below: baseParts(), command: ['download/emulator.sh'] }),
);
export const baseToolsPart = carriedPart('CMake and Python', 'download/base-tools.sh', 'cmake');

export function machineFor({ cpu, floatAbi }: Abi): Machine {
  if (cpu.startsWith('armv')) return floatAbi === 'hard' ? 'armhf' : 'armel';
  return ({ x86_64: 'amd64', aarch64: 'arm64', i686: 'i386' } as const)[cpu] ?? 'powerpc';
}

/** The real glibcs that have all the symbols of the target's, the closest first. The base's comes with the compiler. */
export function glibcsFor({ glibc }: Target, abi: Abi): (RealGlibc & { root: string })[] {
  return realGlibcs(machineFor(abi))
    .filter(({ version }) => compareVersions(version, glibc) >= 0)
    .map((one) => ({ ...one, root: (one.part && one.root) ?? `/opt/synobuild/gcc/${abi.open.gcc}/target` }));
}

/** The closest that this machine can get, with Debian 11's for programs that need a library which that one lacks. */
export function glibcParts(glibcs: readonly RealGlibc[], store: Store): Part[] {
  const canBeHad = ({ origin, part }: RealGlibc): boolean =>
    origin !== 'conda-forge' || store.find('parts', part?.key ?? '') !== undefined || knowsCondaForge();
  const wanted = [glibcs.find(canBeHad), glibcs.find(({ origin }) => origin === 'Debian 11')];
  return [...new Set(wanted)].flatMap((glibc) => glibc?.part ?? []);
}
