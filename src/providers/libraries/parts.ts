import { findLibrary, knownLibraries } from './known';
import { compilerPrefix, sysrootOf, type Compiler } from '../../catalog/target';
import { BASE } from '../../debian/releases';
import { usageFault, type Fault, type Place } from '../../diagnostics/diagnostic';
import { didYouMean } from '../../diagnostics/suggest';
import { readLayerFile } from '../../store/layer';
import { digestOf } from '../../support/digest';
import { jobPart } from '../../toolchains/job-part';
import { baseParts } from '../../toolchains/open/base';
import { gccPart } from '../../toolchains/open/gcc';
import { debianPart, recipe, RECIPES } from '../../toolchains/open/recipes';
import { deployParts, type DeployContext, type Part } from '../../toolchains/part';

export interface WantedLibrary {
  /** A known library's own name, or else as it was typed. */
  name: string;
  place?: Place;
}

/** What src/providers/libraries/recipes/lay_out.py says of a package. */
export interface LibraryPackage {
  version: string;
  sha256: string;
  licence: string;
  text: string;
  /** The names after -l of those of its libraries that have no archive. */
  sharedOnly?: string[];
  /** For each of its archives: the libraries that it needs, and that have none. */
  lacks?: Record<string, string[]>;
}

const MAX_NAMED = 4;
/** resolve.py finds none of these. */
const OF_TOOLCHAIN =
  /^((lib)?(c6?|gcc|stdc\+\+|gomp|atomic|quadmath|crypt|nsl|tirpc)(-[\d.]+)?(-dev)?|linux-libc-dev)$/;
export const RESOLVING = ['index.sh', 'files.awk', 'resolve.sh', 'resolve.py', 'stand_ins.py'].map(
  (name) => `libraries/${name}`,
);
const FETCHING = ['choose.py', 'lay_out.py', 'archives.py', 'licences.py', 'linker_scripts.py', 'replaced.txt'].map(
  (name) => `libraries/${name}`,
);

/** The input of resolve.py. */
export function resolverRequest(names: readonly string[]): string {
  return JSON.stringify(Object.fromEntries(names.map((name) => [name, findLibrary(name)?.package ?? null])));
}

export function unknownLibrary({ name, place }: WantedLibrary, where: string): Fault {
  if (OF_TOOLCHAIN.test(name)) {
    const hint = 'Take it out of the list.';
    return usageFault('unknown-library', `${name} is not needed: the toolchain has the platform's own`, {
      ...place,
      hint,
    });
  }
  const names = knownLibraries().flatMap((known) => [known.name, ...known.otherNames]);
  const hint = `${didYouMean(name, names)}To look for it, run: synobuild libraries ${name}`;
  return usageFault('unknown-library', `${BASE.title} has no library "${name}"${where}`, { ...place, hint });
}

function refusalOf([kind, ...words]: string[], wanted: readonly WantedLibrary[], machine: string): Fault | undefined {
  const library = wanted.find(({ name }) => name === words[0]);
  if (!library) return undefined;
  if (kind === 'unknown') return unknownLibrary(library, ` for ${machine}`);
  return usageFault(
    'no-static-library',
    `Debian has ${library.name} only as a shared library, which needs a newer glibc`,
    {
      ...library.place,
      hint: 'Add its source as a project, and list that under [BuildDependent].',
    },
  );
}

/** One for all targets of a CPU. `wanted` is sorted, and `locked` may have any of them. */
export function librariesPart(
  wanted: readonly WantedLibrary[],
  machine: string,
  { abi: { open } }: Compiler,
  locked: Record<string, string[]>,
  hasUpdates: boolean,
): Part {
  const names = wanted.map(({ name }) => name);
  const isLocked = (name: string): boolean => Object.hasOwn(locked, name);
  return debianPart({
    title: `${names.length > MAX_NAMED ? `${names.length} libraries` : names.join(', ')} for ${machine}`,
    below: [...baseParts(), gccPart(open.gcc)],
    command: ['libraries/fetch.sh', machine, open.gcc, ...(open.multilib ? [`-m${open.multilib}`] : [])],
    uses: [...RESOLVING, ...FETCHING],
    inputs: {
      ...(hasUpdates && !names.every(isLocked) && { 'with-updates': '' }),
      'request.json': resolverRequest(names.filter((name) => !isLocked(name))),
      'locked.json': JSON.stringify(Object.fromEntries(names.filter(isLocked).map((name) => [name, locked[name]]))),
      'licences.json': JSON.stringify(Object.fromEntries(knownLibraries().map((one) => [one.package, one.licence]))),
    },
    refusal: (words) => refusalOf(words, wanted, machine),
  });
}

/** Shows the libraries in one compiler's sysroot. `toolchain` has the parts of its environment. */
export function linkingPart(libraries: Part, compiler: Compiler, toolchain: readonly Part[]): Part {
  const { files, digest } = recipe('libraries/link.sh', 'libraries/compat.c', 'sysroot/libraries.sh');
  const [below, args] = [
    [...toolchain, libraries],
    [compilerPrefix(compiler), sysrootOf(compiler)],
  ];
  return jobPart({
    key: digestOf([digest, below.map(({ key }) => key), args]),
    downloads: false,
    below,
    command: [`/${RECIPES}/libraries/link.sh`, ...args],
    files: () => files,
    failure: {
      code: 'deploy-libraries',
      message: `${libraries.title} could not be set up`,
      hint: 'Check the free disk space.',
    },
  });
}

export async function packagesIn(libraries: Part, context: DeployContext): Promise<Record<string, LibraryPackage>> {
  const [layer] = await deployParts([libraries], context);
  const text = layer && (await readLayerFile(layer, 'opt/synobuild/libraries/packages.json'));
  return JSON.parse(text?.toString() ?? '{}') as Record<string, LibraryPackage>;
}
