// Has pip choose and download a project's dependencies. That happens before the plan, and runs none of their code.
import { mkdirSync } from 'node:fs';
import { join, posix } from 'node:path';
import { treeMembers, type TarMember } from '../../archive/tar';
import { machineFault, usageFault, type Fault } from '../../diagnostics/diagnostic';
import { privatePath } from '../../plan/contract';
import type { Source } from '../../plan/steps';
import { LOCK_FILE } from '../../project/lock-file';
import type { Snapshot } from '../../project/snapshot';
import { fileMember } from '../../project/source-tar';
import { readLayerFile, writeLayer, type Layer } from '../../store/layer';
import { digestOf } from '../../support/digest';
import type { TreeEntry } from '../../support/file-tree';
import { jobPart } from '../../toolchains/job-part';
import { baseParts } from '../../toolchains/open/base';
import { baseWith } from '../../toolchains/open/large-tools';
import { recipe, RECIPES } from '../../toolchains/open/recipes';
import { deployParts, type Part } from '../../toolchains/part';
import type { Context } from '../provider';
import { withLocalIndexes } from './local-indexes';
import type { Manifests, Metadata } from './manifests';
import { HOME, toolsPart } from './parts';
import { pipAccess } from './pip-settings';
import { describeProfile, type Profile } from './profile';

const TREE = privatePath('tree');

/** For recipes/fetch.py. */
export interface Request extends Partial<Pick<Manifests, 'folder' | 'lists' | 'texts' | 'pins'>> {
  /** Without it, only what building needs is fetched. */
  target?: Profile;
  builder: Profile;
  project?: Metadata & { extras: string[] };
  requirements?: string[];
  /** For the project, and for all that is built. */
  buildRequires: string[];
  moreBuildRequires: string[];
  /** Lines of the lock, for the NAS and for the build machine. */
  locked: { run?: string[]; build?: string[] };
  /** Makes it a request that no store has the answer to. */
  afresh?: string;
}

/** What it answers. */
export interface Fetched {
  /** As the lock has them. */
  run: string[];
  build: string[];
  /** Whether the project's own files give the hash of each that is packed. */
  isPinned: boolean;
  /** The files of the source archives, with the text of those that say how to build them. */
  sources: Record<string, string>;
}

export interface Fetch {
  source: Source;
  manifests: Manifests;
  /** The user's variables. */
  passed: Record<string, string>;
}

/** The files of a snapshot at these paths, or all. */
function membersOf({ folder, entries }: Snapshot, paths?: readonly string[]): TarMember[] {
  const taken = entries.filter(({ path }) => paths?.includes(path) ?? true);
  const others = taken.map((entry) => ({
    path: entry.type === 'file' ? posix.join(TREE, entry.path, '..') : posix.join(TREE, entry.path),
    link: entry.type === 'symlink' ? entry.target : undefined,
  }));
  return [
    ...treeMembers([{ path: TREE }, ...others]),
    ...taken.flatMap((entry) => (entry.type === 'file' ? fileMember(TREE, folder, entry) : [])),
  ];
}

async function layerOf(scratch: string, members: Iterable<TarMember>): Promise<Layer> {
  const folder = join(scratch, 'layer');
  mkdirSync(folder);
  await writeLayer(folder, members);
  return { key: digestOf(scratch), folder };
}

function refusalOf({ source, manifests }: Fetch, request: Request, [kind, role, ...words]: string[]): Fault {
  const [said, { place }] = [words.join(' ').replaceAll(`/${TREE}/`, ''), manifests];
  const whose = role === 'build' || !request.target ? 'the build machine' : describeProfile(request.target);
  const update = 'synobuild libraries --update';
  if (kind === 'stale')
    return usageFault(
      'not-locked',
      `${LOCK_FILE} does not have all that ${source.project.name} needs for ${whose}: ${said}`,
      { ...place, hint: `Run: ${update}` },
    );
  if (kind === 'checksum') {
    const hint = 'Either the hash or what the index has was changed. Do not trust the download until you know which.';
    return usageFault('module-checksum', `A download does not have the hash that is locked: ${said}`, {
      ...place,
      hint,
    });
  }
  if (kind === 'network') {
    const hint = "Check the network. pip's own settings apply, such as PIP_INDEX_URL, pip.conf and ~/.netrc.";
    return machineFault('deploy-modules', `pip cannot get the dependencies of ${source.project.name}: ${said}`, {
      hint,
    });
  }
  const hint =
    kind === 'gone'
      ? `Use an index that has it, or run: ${update}`
      : 'Correct the requirement, allow a release that has a source archive, or leave this platform out.';
  return usageFault('python-dependency', `pip finds no way for ${whose}: ${said}`, { ...place, hint });
}

/** The part, and the folder that it fills. */
export function dependenciesPart(fetch: Fetch, request: Request): Part & { folder: string } {
  const { source, manifests, passed } = fetch;
  const { files, digest } = recipe(
    'python/fetch.sh',
    'python/fetch.py',
    'python/download.py',
    'python/declared.py',
    'languages/access.sh',
  );
  const archives = request.target ? manifests.archives : [];
  const own = source.snapshot.entries.flatMap((entry) =>
    archives.includes(entry.path) && entry.type === 'file' ? [entry.path, entry.digest] : [],
  );
  const key = digestOf([digest, toolsPart().key, request, own]);
  const folder = `${HOME}/fetched/${key.slice(0, 16)}`;
  const title = `Python packages ${request.target ? `of ${source.project.name} for ${request.target.machine}` : `to build ${source.project.name}`}`;
  const outline = { key, title, downloads: true, below: [...baseParts(), toolsPart()] };
  const jobWith = (access: TreeEntry[]): Part =>
    jobPart({
      ...outline,
      hostNetwork: true,
      command: [`/${RECIPES}/python/fetch.sh`, folder],
      files: () => [...files, ...access, { path: `${RECIPES}/python/request.json`, content: JSON.stringify(request) }],
      input: (scratch) => layerOf(scratch, membersOf(source.snapshot, archives)),
      failure: { code: 'deploy-modules', message: `Fetching the ${title} failed`, hint: 'Check the free disk space.' },
      refusal: (words) => refusalOf(fetch, request, words),
    });
  const make: Part['make'] = (into, context) =>
    withLocalIndexes((served) => jobWith(pipAccess(passed, served)).make(into, context));
  return { ...outline, make, folder };
}

/** A file of JSON that a part holds. A dry run gets it only if the store has the part. */
export async function answerOf<Answer>(
  part: Part,
  path: string,
  { store, lend }: Context,
): Promise<Answer | undefined> {
  const layer = store.find('parts', part.key) ?? (await lend?.((deploying) => deployParts([part], deploying)))?.[0];
  const text = layer && (await readLayerFile(layer, path.slice(1)));
  return text && (JSON.parse(text.toString()) as Answer);
}

/** Runs the project's build system for its metadata, with no network and no logins. Any of its files may count. */
export function metadataPart({ source, manifests }: Fetch, tools: Part & { folder: string }, requires: string[]): Part {
  const { files, digest } = recipe('python/metadata.py', 'python/declared.py');
  const [command, { name }] = [[`/${TREE}/${manifests.folder}`, tools.folder, ...requires], source.project];
  return jobPart({
    key: digestOf([digest, tools.key, source.snapshot.digest, command]),
    ...{
      title: `the metadata of ${name}`,
      downloads: false,
      below: [...baseWith('gcc', 'cmake', 'git'), toolsPart(), tools],
    },
    command: ['python3', '-B', `/${RECIPES}/python/metadata.py`, ...command],
    files: () => files,
    input: (scratch) => layerOf(scratch, membersOf(source.snapshot)),
    failure: {
      code: 'manifest',
      message: `What ${name} needs could not be read`,
      hint: 'Check that "pip install ." works.',
    },
  });
}
