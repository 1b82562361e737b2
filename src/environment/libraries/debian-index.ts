import { LIBRARY_MACHINES, type LibraryMachine } from '../../catalog/libraries';
import { once } from '../../collections/memo';
import { Fault } from '../../diagnostics/diagnostic';
import { readLayerFile } from '../../store/layer';
import { askJob } from '../job-part';
import { basePart } from '../open/base';
import { debianJob, debianPart } from '../open/recipes';
import { deployParts, type DeployContext, type Part } from '../part';
import { resolverRequest, RESOLVING } from './library-parts';

export type FileKind = 'header' | 'archive' | 'module' | 'command';

export interface IndexedLibrary {
  machine: string;
  package: string;
  version: string;
  description: string;
}

export const filesPart = once((): Part =>
  debianPart({
    title: "Debian's index of files",
    below: [basePart()],
    command: ['libraries/list-files.sh'],
    uses: ['libraries/index.sh', 'libraries/files.awk'],
  }),
);

export const packagesPart = once((): Part =>
  debianPart({
    title: "Debian's index of libraries",
    below: [basePart()],
    command: ['libraries/list-packages.sh', ...LIBRARY_MACHINES],
    uses: ['libraries/index.sh', 'libraries/packages.awk'],
  }),
);

/** Absent where the index cannot be had. */
async function readIndex(part: Part, name: string, context: DeployContext): Promise<string | undefined> {
  try {
    const [layer] = await deployParts([part], context);
    return layer && (await readLayerFile(layer, `index/${name}`))?.toString();
  } catch (thrown) {
    if (thrown instanceof Fault) return undefined;
    throw thrown;
  }
}

/** Gives the packages that have a file, or with `inFolder` those that have it in some folder of theirs. */
export async function fileFinder(
  context: DeployContext,
): Promise<(kind: FileKind, name: string, inFolder?: boolean) => string[]> {
  const index = (await readIndex(filesPart(), 'files', context)) ?? '';
  return (kind, name, inFolder = false) => {
    const pattern = `^${kind} ${inFolder ? '[^/ ]+/' : ''}${name.replace(/[^\w/-]/g, '\\$&')} (.*)`;
    return [...new Set([...index.matchAll(new RegExp(pattern, 'gm'))].flatMap((match) => match[1] ?? []))];
  };
}

export async function indexedLibraries(context: DeployContext): Promise<IndexedLibrary[] | undefined> {
  const index = await readIndex(packagesPart(), 'packages', context);
  return index
    ?.split('\n')
    .slice(0, -1)
    .map((line) => {
      const [machine = '', name = '', version = '', ...words] = line.split(' ');
      return { machine, package: name, version, description: words.join(' ') };
    });
}

/** What each library is made of today. One that Debian lacks for this CPU has no packages. */
export async function resolveLibraries(
  names: readonly string[],
  machine: LibraryMachine,
  context: DeployContext,
): Promise<Record<string, string[]>> {
  const job = debianJob({
    title: `Debian's index for ${machine}`,
    below: [basePart()],
    command: ['libraries/lock.sh', machine],
    uses: RESOLVING,
    inputs: { 'request.json': resolverRequest(names) },
  });
  return JSON.parse(await askJob(job, context)) as Record<string, string[]>;
}
