import type { Target } from '../catalog/target';
import { privatePath } from '../plan/contract';
import { compareVersions } from '../support/order';
import type { TreeEntry } from '../support/file-tree';
import { EMULATORS } from '../toolchains/emulators';
import { MACHINES, type RealGlibc } from '../toolchains/real-glibcs';
import { buildMachine } from '../runner/build-machine';
import type { Elf } from '../package/elf';
import { ACTIONS, WIZARD_KINDS } from '../package/model/conf';
import { readModel, runsAs, type PackageModel } from '../package/model/package-model';
import type { PackageFile } from '../package/package-file';
import type { Payload } from '../package/payload';
import { wordsOf } from '../package/arch';
import { machineOf, needsLaterQemu } from './glibc-choice';

export const INPUTS = privatePath('rehearsal');
const UNAME_MACHINES: Record<string, string> = { armv5: 'armv5tel', armv7: 'armv7l', powerpc: 'ppc' };

export interface Timing {
  timeoutSeconds: number;
  /** How long a service is watched after its start. */
  settleSeconds: number;
}

export interface Staged {
  file: PackageFile;
  payload: Payload;
}

export function nulTerminated(items: readonly string[]): string {
  return items.map((item) => `${item.replaceAll('\0', '')}\0`).join('');
}

/** qemu's model of a CPU that has no more than the platform's. */
function cpuModelOf({ compiler: { abi }, fpu }: Target): string {
  if (abi.cpu === 'armv7') return fpu === 'neon-vfpv4' ? 'cortex-a15' : 'cortex-a9';
  // Debian's glibc uses the FPU, which no other e500 has.
  if (abi.floatAbi === 'spe') return 'e500mc';
  return { armv5: 'arm926', aarch64: 'cortex-a53' }[abi.cpu] ?? '';
}

/** qemu's path, the root of the glibc, and the CPU. */
function emulatorOf(elf: Elf, target: Target, glibcs: readonly RealGlibc[]): string[] | undefined {
  const machine = machineOf(elf, target);
  if (!machine) return undefined;
  const root = glibcs.find((glibc) => glibc.machine === machine)?.root;
  // A program for the build machine's CPU runs as it is, unless it is to meet an older glibc.
  if (machine === buildMachine() && !(root && elf.loader?.startsWith('/lib'))) return undefined;
  return [`${needsLaterQemu(elf) ? EMULATORS : '/usr/bin'}/${MACHINES[machine].qemu}`, root ?? '/', cpuModelOf(target)];
}

function rootActions(model: PackageModel, { generation }: Target): string[] {
  return Object.keys(ACTIONS).filter(
    (action) => generation === 5 || (generation === 6 && runsAs(model, action) !== 'package'),
  );
}

function variablesOf(file: PackageFile, target: Target, timing: Timing): Record<string, string> {
  const { info } = file;
  const name = info.get('package') ?? '';
  const [major = '', minor = ''] = target.dsm.split('.');
  const privilege = readModel(file).privilege ?? {};
  const account = (value: unknown): string => (typeof value === 'string' ? value : name).replace(/[:\s]/g, '_');
  const since = (dsm: string, variables: Record<string, string>): object =>
    compareVersions(target.dsm, dsm) >= 0 ? variables : {};
  const { cpu } = target.compiler.abi;
  return {
    SYNOPKG_PKGNAME: name,
    SYNOPKG_PKGVER: info.get('version') ?? '',
    SYNOPKG_PKGDEST: `/volume1/@appstore/${name}`,
    SYNOPKG_PKGDEST_VOL: '/volume1',
    SYNOPKG_PKGPORT: info.get('adminport') ?? '',
    SYNOPKG_PKGINST_TEMP_DIR: '/volume1/@tmp/pkginstall/package',
    SYNOPKG_TEMP_LOGFILE: '/tmp/synopkg-message',
    SYNOPKG_TEMP_SPKFILE: '/volume1/@tmp/upload.spk',
    SYNOPKG_DSM_LANGUAGE: 'enu',
    SYNOPKG_DSM_ARCH: target.arch,
    SYNOPKG_DSM_VERSION_MAJOR: major,
    SYNOPKG_DSM_VERSION_MINOR: minor,
    SYNOPKG_DSM_VERSION_BUILD: String(target.build),
    ...since('5.2', { SYNOPKG_USERNAME: 'admin', SYNOPKG_PKG_PROGRESS_PATH: '/tmp/synopkg-progress' }),
    ...since('6.0', { SYNOPKG_TEMP_UPGRADE_FOLDER: '/volume1/@tmp/pkgupgrade' }),
    ...since('7.0', {
      SYNOPKG_PKGVAR: `/volume1/@appdata/${name}`,
      SYNOPKG_PKGTMP: `/volume1/@apptemp/${name}`,
      SYNOPKG_PKGHOME: `/volume1/@apphome/${name}`,
    }),
    REHEARSAL_USER: account(privilege.username),
    REHEARSAL_GROUP: account(privilege.groupname),
    REHEARSAL_WIZARD_USER: target.generation === 7 ? 'package' : 'root',
    REHEARSAL_UI: wordsOf(info.get('dsmuidir'))[0]?.replace(/^[^:]*:/, '') ?? '',
    REHEARSAL_PRECHECK: target.generation > 5 && info.get('precheckstartstop') !== 'no' ? 'yes' : '',
    REHEARSAL_MACHINE: target.kernelArch === 'x86_64' ? 'x86_64' : (UNAME_MACHINES[cpu] ?? cpu),
    REHEARSAL_TIMEOUT: String(timing.timeoutSeconds),
    REHEARSAL_SETTLE: String(timing.settleSeconds),
  };
}

/** What docker/rehearse/play.sh reads about a package. */
export function stageFiles(
  folder: string,
  { file, payload }: Staged,
  target: Target,
  timing: Timing,
  glibcs: readonly RealGlibc[],
): TreeEntry[] {
  const foreign = [...payload.values()].flatMap(({ path, elf }) => {
    const emulator = elf?.kind === 'program' && emulatorOf(elf, target, glibcs);
    return emulator ? [path, ...emulator] : [];
  });
  const model = readModel(file);
  const files = {
    variables: nulTerminated(Object.entries(variablesOf(file, target, timing)).map((pair) => pair.join('='))),
    foreign: nulTerminated(foreign),
    'root-actions': rootActions(model, target).join('\n'),
    'resource.json': target.generation > 5 ? JSON.stringify(model.resource) : undefined,
    ...Object.fromEntries(WIZARD_KINDS.map((kind) => [`wizard-${kind}.json`, JSON.stringify(model.wizards?.[kind])])),
  };
  return Object.entries(files).flatMap(([name, content]) =>
    content === undefined ? [] : [{ path: `${INPUTS}/${folder}/${name}`, content }],
  );
}
