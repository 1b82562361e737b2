import { LANGUAGE_NAMES, languageTarget, releasesOf, type Release } from '../../catalog/languages';
import type { Abi } from '../../catalog/target';
import { machineFault, type Fault } from '../../diagnostics/diagnostic';
import { buildMachine, BUILD_MACHINES } from '../../runner/build-machine';
import type { Lock } from '../../workspace/lock-format';
import { askJob } from '../job-part';
import { droppedVersion } from '../libraries/library-parts';
import { basePart } from '../open/base';
import { debianJob, debianPart, type DebianDownload } from '../open/recipes';
import type { DeployContext, Part } from '../part';
import { machineFor } from './tool-parts';

const RUST_MACHINES = ['armel', 'armhf', 'i386'];

export function releaseName({ language, version }: Release): string {
  return `${LANGUAGE_NAMES[language]} ${version}`;
}

export function lockName({ language, version }: Release): string {
  return `${language} ${version}`;
}

function replaced(release: Release, [name, version]: string[]): Fault {
  const others = releasesOf(release.language).flatMap((one) => (one === release ? [] : one.version));
  const now = version ? `${name} is now ${version}` : `it has no ${name}`;
  return machineFault('compiler-version', `Debian's ${release.suite} no longer has ${releaseName(release)}: ${now}`, {
    hint:
      `Set "${release.language}" in synobuild.yaml to one of ${others.join(', ')}, or run: synobuild libraries --update\n` +
      "To keep this one, set SYNOBUILD_DEBIAN_MIRROR to a mirror that has it, such as one of Debian's snapshots.",
  });
}

function pinned(release: Release, machine: string, lock?: Lock): Pick<DebianDownload, 'inputs' | 'refusal'> {
  const lines = lock?.compilers?.[lockName(release)]?.[machine] ?? [];
  return {
    inputs: { 'locked.txt': lines.map((line) => `${line}\n`).join('') },
    refusal: ([kind, ...words]) => (kind === 'dropped' ? droppedVersion(words) : replaced(release, words)),
  };
}

/** One for all targets. Unless the user named its version, a rolling release may be any later one. */
export function compilerPart(release: Release, isNamed: boolean, lock?: Lock): Part {
  const { language, version, suite, packages, rolling } = release;
  const wanted = language === 'go' ? version : rolling && !isNamed ? '1.*' : `${version}.*`;
  return debianPart({
    title: releaseName(release),
    space: language === 'go' ? 6e8 : 1.5e9,
    below: [basePart()],
    command: [`download/${language}.sh`, suite, wanted, ...packages],
    uses: ['download/pinned.sh', ...(language === 'rust' ? ['download/carry.sh'] : [])],
    ...pinned(release, buildMachine(), lock),
  });
}

/** Rust's standard library for a target, unless the compiler's own part has it. */
export function libraryParts(release: Release, compiler: Part, abi: Abi, lock?: Lock): Part[] {
  const [machine, triple] = [machineFor(abi), languageTarget(abi)?.rustTriple];
  if (!release.library || !triple || machine === buildMachine()) return [];
  const part = debianPart({
    title: `${releaseName(release)} for ${triple}`,
    below: [basePart(), compiler],
    command: ['download/rust-std.sh', release.suite, machine, triple, release.library],
    uses: ['download/pinned.sh'],
    ...pinned(release, machine, lock),
  });
  return [part];
}

/** What a release's packages are today, as the lock has them. */
export async function resolveRelease(release: Release, context: DeployContext): Promise<Record<string, string[]>> {
  const { suite, packages, library } = release;
  const machines = RUST_MACHINES.filter((machine) => !(release.hardFloatOnly && machine === 'armel'));
  const found: Record<string, string[]> = {};
  for (const machine of [...Object.keys(BUILD_MACHINES), ...(library ? machines : [])]) {
    const job = debianJob({
      title: `the index for ${releaseName(release)} on ${machine}`,
      below: [basePart()],
      command: [
        'download/lock-compiler.sh',
        suite,
        machine,
        ...(library && !(machine in BUILD_MACHINES) ? [library] : packages),
      ],
      uses: ['download/pinned.sh'],
    });
    found[machine] = (await askJob(job, context)).split('\n').filter(Boolean);
  }
  return found;
}
