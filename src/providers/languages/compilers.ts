import type { Abi } from '../../catalog/target';
import { machineFault, type Fault } from '../../diagnostics/diagnostic';
import { lockedIn } from '../../project/lock-file';
import type { Lock } from '../../project/lock-format';
import { buildMachine, BUILD_MACHINES } from '../../runner/build-machine';
import { machineFor } from '../../toolchains/emulators';
import { askJob } from '../../toolchains/job-part';
import { baseParts } from '../../toolchains/open/base';
import { debianJob, debianPart, type DebianDownload } from '../../toolchains/open/recipes';
import type { DeployContext, Part } from '../../toolchains/part';
import type { Language, Release } from './language';

const PINNING = 'languages/pinned.sh';

export function lockName({ name }: Language, { version }: Release): string {
  return `${name} ${version}`;
}

function replaced({ name, title, releases }: Language, release: Release, [what, version]: string[]): Fault {
  const others = releases.flatMap((one) => (one === release ? [] : one.version));
  const now = version ? `${what} is now ${version}` : `it has no ${what}`;
  return machineFault(
    'compiler-version',
    `Debian's ${release.suite} no longer has ${title} ${release.version}: ${now}`,
    {
      hint:
        `Set "${name}" in synobuild.yaml to one of ${others.join(', ')}, or run: synobuild libraries --update\n` +
        "To keep this one, set SYNOBUILD_DEBIAN_SNAPSHOT to one of Debian's snapshots that has it.",
    },
  );
}

function pinned(
  language: Language,
  release: Release,
  machine: string,
  lock?: Lock,
): Pick<DebianDownload, 'inputs' | 'refusal'> {
  const lines = lockedIn<string[]>(lock, 'compilers', lockName(language, release))[machine] ?? [];
  return {
    inputs: { 'locked.txt': lines.map((line) => `${line}\n`).join('') },
    refusal: ([, ...words]) => replaced(language, release, words),
  };
}

/** One for all targets. */
export function compilerPart(language: Language, release: Release, isNamed: boolean, lock?: Lock): Part {
  const { versions, space, uses = [] } = language.compiler(release, isNamed);
  return debianPart({
    title: `${language.title} ${release.version}`,
    space,
    below: baseParts(),
    command: [`${language.name}/compiler.sh`, release.suite, versions, ...release.packages],
    uses: [PINNING, ...uses],
    ...pinned(language, release, buildMachine(), lock),
  });
}

/** The standard library for a target, unless the compiler's own part has it. */
export function libraryParts(language: Language, release: Release, compiler: Part, abi: Abi, lock?: Lock): Part[] {
  const [machine, target] = [machineFor(abi), language.libraryTarget?.(abi)];
  if (!release.library || !target || machine === buildMachine()) return [];
  const part = debianPart({
    title: `${compiler.title} for ${target}`,
    below: [...baseParts(), compiler],
    command: [`${language.name}/standard-library.sh`, release.suite, machine, target, release.library.package],
    uses: [PINNING, ...(language.libraryUses ?? [])],
    ...pinned(language, release, machine, lock),
  });
  return [part];
}

/** What a release's packages are today, as the lock has them. */
export async function resolveRelease(
  { title }: Language,
  { version, suite, packages, library }: Release,
  context: DeployContext,
): Promise<Record<string, string[]>> {
  const found: Record<string, string[]> = {};
  for (const machine of [...Object.keys(BUILD_MACHINES), ...(library?.machines ?? [])]) {
    const wanted = library && !(machine in BUILD_MACHINES) ? [library.package] : packages;
    const job = debianJob({
      title: `the index for ${title} ${version} on ${machine}`,
      below: baseParts(),
      command: ['languages/lock.sh', suite, machine, ...wanted],
      uses: [PINNING],
    });
    found[machine] = (await askJob(job, context)).split('\n').filter(Boolean);
  }
  return found;
}
