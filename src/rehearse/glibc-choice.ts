import { posix } from 'node:path';
import type { Target } from '../catalog/target';
import { compareVersions, groupBy } from '../support/order';
import { BASE } from '../debian/releases';
import { Fault, warning, type Diagnostic } from '../diagnostics/diagnostic';
import { CONDA_FORGE_HINT, knowsCondaForge } from '../toolchains/conda-forge';
import { emulatorPart } from '../toolchains/emulators';
import { deployParts, type DeployContext, type Part } from '../toolchains/part';
import { MACHINES, realGlibcs, type Machine, type RealGlibc } from '../toolchains/real-glibcs';
import { buildMachine } from '../runner/build-machine';
import type { Elf } from '../package/elf';
import { misfitOf, newestGlibc } from '../package/lint/elf-checks';
import type { Payload } from '../package/payload';

export interface ChosenGlibc extends RealGlibc {
  /** Why a closer one was not used. */
  shortfall?: string;
}

export interface GlibcChoice {
  glibcs: ChosenGlibc[];
  parts: Part[];
  diagnostics: Diagnostic[];
}

/** Absent for a file that is for another NAS, which then fails as it would there. */
export function machineOf(elf: Elf, target: Target): Machine | undefined {
  if (misfitOf(elf, target)) return undefined;
  const hard = (elf.floatAbi ?? target.compiler.abi.floatAbi) === 'hard';
  const machines: Record<string, Machine> = { x86_64: 'amd64', aarch64: 'arm64', i686: 'i386', powerpc: 'powerpc' };
  return elf.cpu === 'arm' ? (hard ? 'armhf' : 'armel') : machines[elf.cpu];
}

/** The base's gives all threads of a 32-bit x86 program one segment table. */
export function needsLaterQemu({ cpu, runtime }: Elf): boolean {
  return cpu === 'i686' && runtime?.hasThreadSegments === true;
}

function minorOf(version: string): number {
  return Number(version.split('.')[1]);
}

/** Those that can load the files, the closest to the target's first. A symbol that the target lacks is not made up for. */
export function suitableGlibcs(
  all: readonly RealGlibc[],
  elves: readonly Elf[],
  outside: readonly string[],
  target: Target,
): RealGlibc[] {
  const needed = elves
    .flatMap((elf) => newestGlibc(elf) ?? [])
    .filter((version) => compareVersions(version, target.glibc) <= 0);
  const obtainable = outside.filter((name) => all.some(({ has }) => has.test(name)));
  const distance = ({ version }: RealGlibc): number => Math.abs(minorOf(version) - minorOf(target.glibc));
  const suitable = all
    .filter(({ version }) => needed.every((need) => compareVersions(need, version) <= 0))
    .filter(({ has }) => obtainable.every((name) => has.test(name)))
    .sort((a, b) => distance(a) - distance(b));
  return suitable.length > 0 ? suitable : all.slice(-1);
}

/** Deploys a part if it can be had, and otherwise says why not. */
async function tryToDeploy(
  { part, origin, version }: RealGlibc,
  context: DeployContext,
  diagnostics: Diagnostic[],
): Promise<string | undefined> {
  if (!part || context.store.find('parts', part.key)) return undefined;
  if (context.offline) return `For glibc ${version}, run "synobuild rehearse --prepare" once without --offline.`;
  if (origin === 'conda-forge' && !knowsCondaForge()) return `conda-forge has glibc ${version}. ${CONDA_FORGE_HINT}`;
  try {
    await deployParts([part], context);
    return undefined;
  } catch (thrown) {
    if (!(thrown instanceof Fault)) throw thrown;
    const hint = `Check the network, and ${origin === 'conda-forge' ? 'SYNOBUILD_CONDA_FORGE' : 'SYNOBUILD_DEBIAN_MIRROR'} if you set it.`;
    const message = `Rehearsals must do without ${part.title}. ${thrown.message}`;
    diagnostics.push(warning('glibc-unavailable', message, { hint }));
    return `glibc ${version} could not be downloaded.`;
  }
}

/** For each kind of program in the payloads, the closest real glibc that can be had. */
export async function chooseGlibcs(
  payloads: readonly Payload[],
  target: Target,
  context: DeployContext,
): Promise<GlibcChoice> {
  const entries = payloads.flatMap((payload) => [...payload.values()]);
  const packed = new Set(entries.flatMap(({ path, elf }) => [posix.basename(path), elf?.soname]));
  const elves = entries.flatMap(({ elf }) => (elf && elf.kind !== 'object' ? elf : []));
  const parts = elves.some(needsLaterQemu) ? [emulatorPart()] : [];
  const choice: GlibcChoice = { glibcs: [], parts, diagnostics: [] };
  for (const [machine, alike] of groupBy(elves, (elf) => machineOf(elf, target))) {
    if (!machine || !alike.some(({ loader }) => loader)) continue;
    const all = realGlibcs(machine);
    const outside = alike.flatMap(({ needed }) => needed).filter((name) => !packed.has(posix.basename(name)));
    let shortfall: string | undefined;
    for (const glibc of suitableGlibcs(all, alike, outside, target)) {
      const obstacle = await tryToDeploy(glibc, context, choice.diagnostics);
      shortfall ??= obstacle;
      if (obstacle) continue;
      choice.glibcs.push({ ...glibc, shortfall });
      if (glibc.part) choice.parts.push(glibc.part);
      break;
    }
    // Debian 11's part also gives the base release's root its libcrypt.
    const lender = all.find(({ origin }) => origin === 'Debian 11');
    const borrows =
      choice.glibcs.at(-1)?.origin === BASE.title && machine !== buildMachine() && outside.includes('libcrypt.so.1');
    if (borrows && lender?.part && !(await tryToDeploy(lender, context, choice.diagnostics)))
      choice.parts.push(lender.part);
  }
  return choice;
}

/** Deploys every one that can be had. */
export async function prepareGlibcs(context: DeployContext): Promise<Diagnostic[]> {
  const diagnostics: Diagnostic[] = [];
  await Promise.all(
    (Object.keys(MACHINES) as Machine[]).map(async (machine) => {
      for (const glibc of realGlibcs(machine).reverse()) await tryToDeploy(glibc, context, diagnostics);
    }),
  );
  return diagnostics;
}
