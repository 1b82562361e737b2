import { BASE } from '../../debian/releases';
import { once } from '../../support/memo';
import { Fault } from '../../diagnostics/diagnostic';
import { readLayerFile } from '../../store/layer';
import { askJob } from '../../toolchains/job-part';
import { baseParts } from '../../toolchains/open/base';
import { debianJob, debianPart } from '../../toolchains/open/recipes';
import { deployParts, type DeployContext, type Part } from '../../toolchains/part';
import type { Missing } from '../provider';
import { resolverRequest, RESOLVING } from './parts';

/** More packages than this have a file of that name, so it is likely the project's own. */
const MAX_OWNERS = 3;

export interface IndexedLibrary {
  machine: string;
  package: string;
  version: string;
  description: string;
}

export const filesPart = once((): Part =>
  debianPart({
    title: "Debian's index of files",
    below: baseParts(),
    command: ['libraries/list-files.sh'],
    uses: ['libraries/index.sh', 'libraries/files.awk'],
  }),
);

export const packagesPart = once((): Part =>
  debianPart({
    title: "Debian's index of libraries",
    below: baseParts(),
    command: ['libraries/list-packages.sh', ...BASE.machines],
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

/** The package that has a file, unless that comes with the compiler. */
export async function ownerOf(
  kind: Exclude<Missing['kind'], 'name'>,
  name: string,
  context: DeployContext,
): Promise<string | undefined> {
  const index = (await readIndex(filesPart(), 'files', context)) ?? '';
  const find = (folder: string): string[] => {
    const pattern = `^${kind} ${folder}${name.replace(/[^\w/-]/g, '\\$&')} (.*)`;
    return [...new Set([...index.matchAll(new RegExp(pattern, 'gm'))].flatMap((match) => match[1] ?? []))];
  };
  const exact = find('');
  const owners = exact.length === 0 && kind === 'header' ? find('[^/ ]+/') : exact;
  const [owner = ''] = owners.toSorted((a, b) => a.length - b.length);
  return owners.length > MAX_OWNERS || /^$|^lib(c6|gcc|stdc\+\+)|^linux-/.test(owner) ? undefined : owner;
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

export interface Resolved {
  /** One that Debian lacks for this CPU has no packages. */
  libraries: Record<string, string[]>;
  /** Why that is without security updates, if it is. */
  lack?: string;
}

/** What each library is made of today. */
export async function resolveLibraries(
  names: readonly string[],
  machine: string,
  context: DeployContext,
): Promise<Resolved> {
  const job = debianJob({
    title: `Debian's index for ${machine}`,
    below: baseParts(),
    command: ['libraries/lock.sh', machine],
    uses: RESOLVING,
    inputs: { 'request.json': resolverRequest(names) },
  });
  const [libraries = '', lack] = (await askJob(job, context)).split('\n');
  return { libraries: JSON.parse(libraries) as Resolved['libraries'], lack };
}
