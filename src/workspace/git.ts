import { createReadStream, readdirSync, realpathSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { digestOf } from '../system/digest';
import { compareText } from '../collections/order';
import { treeMembers, type TarMember } from '../archive/tar';
import { GitFolders } from './git-folders';
import { ASKS_GIT } from './mentions';
import { isShellScript } from './script-text';
import type { Snapshot } from './snapshot';

/** What git needs to answer a script. It is apart from the snapshot because git rewrites its files all the time. */
export interface Repository {
  /** HEAD, the references and the settings. These decide git's answers. */
  state: [path: string, content: string][];
  objects?: string;
  /** Absent in a repository that encloses the project: its index describes other folders. */
  index?: string;
  digest: string;
}

/** Links below the folder are left out. */
function filesBelow(folder: string | undefined, prefix = ''): string[] {
  if (!folder) return [];
  return readdirSync(join(folder, prefix), { withFileTypes: true })
    .sort((a, b) => compareText(a.name, b.name))
    .flatMap((entry) => {
      const path = prefix + entry.name;
      return entry.isDirectory() ? filesBelow(folder, `${path}/`) : entry.isFile() ? [path] : [];
    });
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
  const own = GitFolders.of(snapshot.folder);
  const isOwnFile = (path: string): boolean => isShellScript(path) || path === 'Makefile';
  const git = own ?? (askers.some(isOwnFile) ? GitFolders.enclosing(realpathSync(snapshot.folder)) : undefined);
  if (!git) return undefined;

  const state: Repository['state'] = [
    ['HEAD', git.read('own', 'HEAD') ?? ''],
    ['config', portableConfig(git.read('common', 'config') ?? '')],
  ];
  const references = filesBelow(git.locate('common', 'refs', 'isDirectory')).map((path) => `refs/${path}`);
  for (const path of ['packed-refs', 'shallow', ...references]) {
    const content = git.read('common', path);
    if (content !== undefined) state.push([path, content]);
  }
  const objects = git.locate('common', 'objects', 'isDirectory');
  return { state, objects, index: own?.locate('own', 'index'), digest: digestOf([state, own !== undefined]) };
}

/** The repository as the content of /source/NAME/.git. */
export function* repositoryMembers(name: string, repository: Repository): Generator<TarMember> {
  const git = `source/${name}/.git`;
  const objects = filesBelow(repository.objects);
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
  for (const path of objects) yield copy(`objects/${path}`, join(repository.objects ?? '', path));
}
