import { createReadStream, existsSync, readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { digestOf } from '../core/digest';
import { compareText } from '../core/order';
import { treeMembers, type TarMember } from '../core/tar';
import { isFolder } from './locate';
import { ASKS_GIT } from './mentions';
import { isShellScript } from './script-text';
import type { Snapshot } from './snapshot';

/** What git needs to answer a script. It is apart from the snapshot because git rewrites its files all the time. */
export interface Repository {
  /** HEAD, the references and the settings. These decide git's answers. */
  state: [path: string, content: string][];
  objects: string;
  /** Absent in a repository that encloses the project: its index describes other folders. */
  index?: string;
  digest: string;
}

function filesBelow(folder: string, prefix: string): string[] {
  if (!isFolder(join(folder, prefix))) return [];
  return readdirSync(join(folder, prefix), { withFileTypes: true })
    .sort((a, b) => compareText(a.name, b.name))
    .flatMap((entry) => {
      const path = `${prefix}/${entry.name}`;
      return entry.isDirectory() ? filesBelow(folder, path) : entry.isFile() ? [path] : [];
    });
}

function readText(file: string): string | undefined {
  return existsSync(file) ? readFileSync(file, 'utf8') : undefined;
}

/** Submodules and linked work trees have a file that names the real folder. */
function gitFolderOf(workTree: string): string | undefined {
  const path = join(workTree, '.git');
  const named = isFolder(path) ? path : /^gitdir: (.*)/.exec(readText(path) ?? '')?.[1];
  return named && existsSync(resolve(workTree, named, 'HEAD')) ? resolve(workTree, named) : undefined;
}

function enclosingGitFolder(folder: string): string | undefined {
  const parent = dirname(folder);
  return parent === folder ? undefined : (gitFolderOf(parent) ?? enclosingGitFolder(parent));
}

/** Only what says how to read the repository. The rest may hold passwords and paths of the host. */
function portableConfig(config: string): string {
  const values = (key: string): string[] => config.match(new RegExp(`^\\s*${key}\\s*=.*$`, 'gim')) ?? [];
  const core = values('(repositoryformatversion|filemode|autocrlf|abbrev)');
  return ['[core]', ...core, '[extensions]', ...values('objectformat'), ''].join('\n');
}

/**
 * The project's repository, if its files ask git anything. Only then does a commit cause a rebuild.
 * An enclosing repository is for the project's own scripts: sources from upstream would take it for theirs.
 */
export function repositoryOf(snapshot: Snapshot): Repository | undefined {
  const askers = snapshot.mentions.get(ASKS_GIT);
  if (!askers) return undefined;
  const own = gitFolderOf(snapshot.folder);
  const isOwnFile = (path: string): boolean => isShellScript(path) || path === 'Makefile';
  const folder = own ?? (askers.some(isOwnFile) ? enclosingGitFolder(realpathSync(snapshot.folder)) : undefined);
  if (!folder) return undefined;

  const common = resolve(folder, readText(join(folder, 'commondir'))?.trim() ?? '.');
  const state: Repository['state'] = [
    ['HEAD', readText(join(folder, 'HEAD')) ?? ''],
    ['config', portableConfig(readText(join(common, 'config')) ?? '')],
  ];
  for (const path of ['packed-refs', 'shallow', ...filesBelow(common, 'refs')]) {
    const content = readText(join(common, path));
    if (content !== undefined) state.push([path, content]);
  }
  const index = own && existsSync(join(own, 'index')) ? join(own, 'index') : undefined;
  return { state, objects: join(common, 'objects'), index, digest: digestOf([state, own !== undefined]) };
}

/** The repository as the content of /source/NAME/.git. */
export function* repositoryMembers(name: string, repository: Repository): Generator<TarMember> {
  const git = `source/${name}/.git`;
  const objects = filesBelow(repository.objects, '.').map((path) => path.slice(2));
  const copy = (path: string, file: string): TarMember => ({
    header: { name: `${git}/${path}`, size: statSync(file).size, mode: 0o644 },
    body: createReadStream(file),
  });
  yield* treeMembers([
    { path: `${git}/refs` },
    { path: `${git}/objects` },
    ...objects.map((path) => ({ path: join(git, 'objects', dirname(path)) })),
    ...repository.state.map(([path, content]) => ({ path: `${git}/${path}`, content })),
  ]);
  if (repository.index) yield copy('index', repository.index);
  for (const path of objects) yield copy(`objects/${path}`, join(repository.objects, path));
}
