import { createReadStream, lstatSync, readdirSync, realpathSync, statSync } from 'node:fs';
import { dirname, join, posix, relative, sep } from 'node:path';
import { digestOf, digestOfFileSync } from '../../support/digest';
import { compareText } from '../../support/order';
import { FIXED_EPOCH, treeMembers, type TarMember } from '../../archive/tar';
import { bytesOfName } from '../../archive/tar-names';
import { readCheckout } from './checkout';
import { GitFolders } from './folders';
import { ASKS_GIT } from '../mentions';
import { isWithin } from '../project-files';
import { isShellScript } from '../script-text';
import type { Snapshot } from '../snapshot';
import { fileMember, type SourceFile } from '../source-tar';

/** Below a `.git`, what docker/step/git reads. */
const OURS = 'synobuild';

/** The content of one `.git` in a step. */
interface GitFolder {
  /** Its folder's path in the project: empty, or with a slash at the end. */
  place: string;
  /** All that decides git's answers. */
  state: [path: string, content: string][];
  /** Modified files that the step has in another form, or not at all. */
  originals: SourceFile[];
  workTree: string;
  objects?: string;
}

/** What git needs to answer a script. It is apart from the snapshot because git rewrites its files all the time. */
export interface Repository {
  folders: GitFolder[];
  digest: string;
}

/** The kind of repository that a project has on the host, but not in its steps. */
export type Withheld = 'own' | 'enclosing';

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

/** Only what says how to read the repository. The rest may hold passwords, programs and paths of the host. */
function portableConfig(config: string): string {
  const values = (key: string): string[] =>
    config.match(new RegExp(`^[ \\t]*${key}[ \\t]*=[\\w \\t:-]*$`, 'gim')) ?? [];
  const core = values('(repositoryformatversion|filemode|symlinks|ignorecase|precomposeunicode|autocrlf|abbrev)');
  const others = { extensions: 'objectformat', log: 'date', tag: 'sort', status: 'showuntrackedfiles' };
  const sections = Object.entries(others).flatMap(([section, key]) => [`[${section}]`, ...values(key)]);
  return ['[core]', ...core, ...sections, '[submodule]', 'active = .', ''].join('\n');
}

function readFolder(git: GitFolders, place: string, snapshot: Snapshot, ours: string[], fetched: string[]): GitFolder {
  const { workTree } = git;
  const prefix = relative(workTree, realpathSync(join(snapshot.folder, place)))
    .replaceAll(sep, '/')
    .replace(/.$/, '$&/');
  const config = portableConfig(git.read('common', 'config') ?? '');
  const { entries, exclude, ...changes } = readCheckout(git, config);
  const isTheirs = (path: string): boolean => !ours.some((folder) => isWithin(join(workTree, path), folder));
  const modified = changes.modified.filter(isTheirs);
  const inside = snapshot.entries.filter(({ path }) => path.startsWith(place));
  const present = new Map(inside.map((entry) => [prefix + entry.path.slice(place.length), entry]));
  const originals = modified.flatMap((path): SourceFile[] => {
    const [file, entry] = [join(workTree, path), present.get(path)];
    // An index can name any path, also one behind a link.
    if (/(^|[/\\])\.(\.|git)([/\\]|$)/i.test(path)) return [];
    if (!statSync(dirname(file), { throwIfNoEntry: false })?.isDirectory()) return [];
    const stats = lstatSync(file, { throwIfNoEntry: false });
    if (!stats?.isFile() || realpathSync(file) !== file) return [];
    const original = { path, executable: (stats.mode & 0o100) !== 0, size: stats.size, digest: digestOfFileSync(file) };
    const isSame = entry?.type === 'file' && entry.digest === original.digest;
    return isSame && entry.executable === original.executable ? [] : [original];
  });
  const absent = changes.untracked.filter(
    (path) => !present.has(path.replace(/\/$/, '')) && !prefix.startsWith(path) && isTheirs(path),
  );
  const list = (items: string[]): string => items.map((item) => `${item}\0`).join('');
  const state: GitFolder['state'] = [
    ['HEAD', git.read('own', 'HEAD') ?? ''],
    ['config', config],
    ['info/exclude', exclude + fetched.map((path) => `/${(prefix + path).replace(/[*?[\\ ]/g, '\\$&')}\n`).join('')],
    [`${OURS}/prefix`, prefix],
    [`${OURS}/entries`, list(entries)],
    [`${OURS}/modified`, list(modified)],
    ...absent.map((path): [string, string] => [`${OURS}/originals/${path.replace(/\/$/, '/untracked')}`, '']),
  ];
  const references = filesBelow(git.locate('common', 'refs', 'isDirectory')).map((path) => `refs/${path}`);
  for (const path of ['packed-refs', 'shallow', 'info/attributes', ...references]) {
    const content = git.read('common', path);
    if (content !== undefined) state.push([path, content]);
  }
  return { place, state, originals, workTree, objects: git.locate('common', 'objects', 'isDirectory') };
}

/**
 * The project's repositories, if its files ask git anything. Only then does a commit cause a rebuild.
 * An enclosing repository is for the project's own scripts: sources from upstream would take it for theirs.
 * `ours` holds the folders of our own output, which must not cause the next build. `added` has the paths that steps get on top.
 */
export function repositoryOf(
  snapshot: Snapshot,
  ours: string[],
  { isWanted, added }: { isWanted?: boolean; added: string[] },
): { repository?: Repository; withheld?: Withheld } {
  if (isWanted === false) return {};
  const askers = snapshot.mentions.get(ASKS_GIT) ?? [];
  const own = snapshot.gitPlaces.flatMap((place) => {
    const git = GitFolders.of(join(snapshot.folder, place));
    return git ? { git, place } : [];
  });
  const enclosing = own.some(({ place }) => !place) ? undefined : GitFolders.enclosing(realpathSync(snapshot.folder));
  if (!isWanted && askers.length === 0) return { withheld: own.length > 0 ? 'own' : enclosing && 'enclosing' };
  const getsEnclosing = enclosing && (isWanted || askers.some((path) => isShellScript(path) || path === 'Makefile'));
  const real = ours.map((folder) => (statSync(folder, { throwIfNoEntry: false }) ? realpathSync(folder) : folder));
  const folders = [...own, ...(getsEnclosing ? [{ git: enclosing, place: '' }] : [])].map(({ git, place }) =>
    readFolder(git, place, snapshot, real, place ? [] : added),
  );
  const digest = digestOf(folders.map(({ place, state, originals }) => [place, state, originals]));
  return {
    repository: folders.length > 0 ? { folders, digest } : undefined,
    withheld: enclosing && !getsEnclosing ? 'enclosing' : undefined,
  };
}

/** The repositories as `.git` folders in /source/NAME. */
export function* repositoryMembers(name: string, { folders }: Repository): Generator<TarMember> {
  const content = folders.map(({ place }) => `${`/source/${name}/${place}`.slice(0, -1)}\0`).join('');
  yield* treeMembers([{ path: `.synobuild/repositories/${name}`, content }]);
  for (const { place, state, originals, workTree, objects = '' } of folders) {
    const git = `source/${name}/${place}.git`;
    const copies = filesBelow(objects);
    const kept = originals.map(({ path }) => `${OURS}/originals/${path}`);
    const paths = [...copies.map((path) => `objects/${path}`), ...kept, ...state.map(([path]) => path)];
    const parents = ['refs', 'objects', ...paths.map((path) => posix.dirname(path))];
    yield* treeMembers(parents.map((path) => ({ path: posix.join(git, path) })));
    for (const [path, content] of state)
      yield { header: { name: `${git}/${path}`, mode: 0o644 }, body: bytesOfName(content) };
    for (const original of originals) {
      const { header, body } = fileMember(`${git}/${OURS}/originals`, workTree, original);
      // Later than the sources, and earlier than what a script makes of them.
      yield { header: { ...header, mtime: new Date((FIXED_EPOCH + 1) * 1000) }, body };
    }
    for (const path of copies) {
      const file = join(objects, path);
      const header = { name: `${git}/objects/${path}`, size: statSync(file).size, mode: 0o644 };
      yield { header, body: createReadStream(file) };
    }
  }
}
