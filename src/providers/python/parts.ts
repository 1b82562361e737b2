// What Python takes from Debian.
import type { Target } from '../../catalog/target';
import { sysrootOf, compilerPrefix } from '../../catalog/target';
import { lockedIn } from '../../project/lock-file';
import { buildMachine } from '../../runner/build-machine';
import { digestOf } from '../../support/digest';
import { once } from '../../support/memo';
import { compareText, compareVersions } from '../../support/order';
import { machineFor } from '../../toolchains/emulators';
import { askJob, jobPart } from '../../toolchains/job-part';
import { baseParts } from '../../toolchains/open/base';
import { baseWith } from '../../toolchains/open/large-tools';
import { openEnvironment } from '../../toolchains/open/open-environment';
import { debianJob, debianPart, recipe, RECIPES, type DebianDownload } from '../../toolchains/open/recipes';
import type { DeployContext, Part } from '../../toolchains/part';
import { librariesPart, linkingPart } from '../libraries/parts';
import { withUpdates } from '../libraries/security';
import type { Context } from '../provider';
import { OLDEST_DSM, OWN_VERSION } from './interpreters';

export const HOME = '/opt/synobuild/python';
export const LOCK_NAME = `python ${OWN_VERSION}`;
/** Linked into the bundled interpreter. Sorted. */
export const RUNTIME_LIBRARIES = ['bzip2', 'expat', 'libffi', 'openssl', 'sqlite', 'xz', 'zlib'];
/** What every CPU of a kind has. */
const COMMON_FLAGS: Record<string, string> = { armhf: '-march=armv7-a -mfpu=vfpv3-d16', armel: '-march=armv7-a' };

export const toolsPart = once((): Part =>
  debianPart({
    title: 'pip and setuptools',
    below: baseParts(),
    command: ['python/tools.sh'],
    uses: ['python/target_pip.py'],
  }),
);

export function headersPart(machine: string): Part {
  return debianPart({
    title: `Python's headers for ${machine}`,
    below: baseParts(),
    command: ['python/headers.sh', OWN_VERSION, machine],
  });
}

function sourceDownload(action: string, locked: readonly string[] = [], hasUpdates = false): DebianDownload {
  return {
    title: `the source of Python ${OWN_VERSION}`,
    below: baseWith('git'),
    command: ['python/source.sh', action, OWN_VERSION],
    inputs: {
      'locked.txt': locked.map((line) => `${line}\n`).join(''),
      ...(hasUpdates && locked.length === 0 && { 'with-updates': '' }),
    },
  };
}

/** As the lock has it. */
export async function resolveSource(context: DeployContext): Promise<string[]> {
  return (await askJob(debianJob(sourceDownload('tell')), context)).split('\n').filter(Boolean);
}

/** One for each ABI. It is compiled for the oldest glibc that it serves. */
export async function runtimePart({ compiler: { abi } }: Target, context: Context): Promise<Part> {
  const [machine, { catalog, lock }] = [machineFor(abi), context];
  const [oldest] = catalog.targets
    .filter(
      ({ compiler, dsm }) =>
        compiler.abi.cpu === abi.cpu && machineFor(compiler.abi) === machine && compareVersions(dsm, OLDEST_DSM) >= 0,
    )
    .sort(
      (a, b) =>
        compareVersions(a.glibc, b.glibc) || compareVersions(a.dsm, b.dsm) || compareText(a.platform, b.platform),
    ) as [Target];
  const [{ compiler }, { parts }] = [oldest, openEnvironment(oldest)];
  const wanted = RUNTIME_LIBRARIES.map((name) => ({ name }));
  const lockedLibraries = lockedIn<string[]>(lock, 'libraries', machine);
  const lockedSource = lockedIn<string[]>(lock, 'compilers', LOCK_NAME).source;
  const makeLibraries = (hasUpdates: boolean): Part =>
    librariesPart(wanted, machine, compiler, lockedLibraries, hasUpdates);
  const makeSource = (hasUpdates: boolean): Part => debianPart(sourceDownload('fetch', lockedSource, hasUpdates));
  const libraries = await withUpdates(makeLibraries, machine, context);
  const source = await withUpdates(makeSource, buildMachine(), context);
  const below = [...parts, libraries, linkingPart(libraries, compiler, parts), source];
  const { files, digest } = recipe('python/runtime.sh', 'python/certificates.py');
  const args = [
    OWN_VERSION,
    compilerPrefix(compiler),
    sysrootOf(compiler),
    compiler.abi.open.multilib === '64' ? 'x86_64-linux-gnu' : compiler.abi.open.gcc,
    COMMON_FLAGS[machine] ?? '',
  ];
  const title = `Python ${OWN_VERSION} for ${machine}`;
  return jobPart({
    ...{ key: digestOf([digest, below.map(({ key }) => key), args]), title, downloads: false, below, space: 8e8 },
    command: [`/${RECIPES}/python/runtime.sh`, ...args],
    files: () => files,
    failure: {
      code: 'deploy-compiler',
      message: `${title} could not be compiled`,
      hint: 'Check the free disk space and memory.',
    },
  });
}
