import { execFile } from 'node:child_process';
import { existsSync, realpathSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { promisify } from 'node:util';
import { errorCode, machineFault, messageOf, usageFault, warning, type Diagnostic } from '../../diagnostics/diagnostic';
import { remember } from '../../support/memo';
import { ancestorsOf } from '../../support/file-tree';
import { LOCK_FILE } from '../lock-file';
import type { Projects } from '../projects';
import { SETTINGS_FILE } from '../settings';
import { loadIgnores } from '../snapshot';

/** What differs from a commit in one repository. Paths are absolute. */
interface Differences {
  /** The changed paths, under each folder that holds them. */
  below: Map<string, string[]>;
  submodules: Set<string>;
}

async function git(repository: string, ...args: string[]): Promise<string[]> {
  const { stdout } = await promisify(execFile)('git', ['-C', repository, ...args], { maxBuffer: Infinity });
  return stdout.split('\0').filter(Boolean);
}

/** Nothing, if the repository has no such commit. */
async function differencesIn(repository: string, ref: string): Promise<Differences | undefined> {
  let commit: string;
  try {
    const found = await git(repository, 'rev-parse', '--verify', '--quiet', '--end-of-options', `${ref}^{commit}`);
    commit = found.join().trim();
  } catch (thrown) {
    if ((thrown as { code?: unknown }).code === 1) return undefined;
    const hint = errorCode(thrown) === 'ENOENT' ? 'Install git.' : `Check that "git status" works in ${repository}.`;
    throw machineFault('git', `git failed: ${messageOf(thrown).trim()}`, { hint });
  }
  const format = ['--name-only', '--no-renames', '--no-relative', '--ignore-submodules=none', '-z'];
  const [edited, added, index] = await Promise.all([
    git(repository, 'diff', ...format, commit, '--'),
    git(repository, 'ls-files', '--others', '--exclude-standard', '-z'),
    git(repository, 'ls-files', '--stage', '-z'),
  ]);
  const below = new Map<string, string[]>();
  for (const path of [...edited, ...added].map((name) => name.replace(/\/$/, ''))) {
    for (const folder of ['', ...ancestorsOf(path), path]) {
      remember(below, join(repository, folder), () => []).push(join(repository, path));
    }
  }
  const links = index.filter((entry) => entry.startsWith('160000 '));
  return { below, submodules: new Set(links.map((entry) => join(repository, entry.slice(entry.indexOf('\t') + 1)))) };
}

function repositoryHolding(folder: string): string | undefined {
  if (existsSync(join(folder, '.git'))) return folder;
  return folder === dirname(folder) ? undefined : repositoryHolding(dirname(folder));
}

/**
 * The folders of source/ whose files differ from a commit, counting edits that are not committed and new files.
 * A project that is a repository of its own is compared there. One that cannot be compared counts as changed.
 */
export async function changedProjects(
  projects: Projects,
  ref: string,
  excluded: readonly string[],
): Promise<{ changed: Set<string>; diagnostics: Diagnostic[] }> {
  const known = new Map<string, Promise<Differences | undefined>>();
  const compare = (repository: string | undefined): Promise<Differences | undefined> | undefined =>
    repository === undefined ? undefined : remember(known, repository, () => differencesIn(repository, ref));
  const root = realpathSync(projects.workspace.root);
  const outer = await compare(repositoryHolding(root));
  const ours = excluded.map((path) => `${join(root, relative(projects.workspace.root, path))}/`);
  const newSettings = [SETTINGS_FILE, LOCK_FILE].some((name) => outer?.below.has(join(root, name)));
  const changed = new Set<string>();
  const diagnostics: Diagnostic[] = [];

  for (const name of projects.folderNames()) {
    const folder = realpathSync(projects.find(name)?.folder ?? root);
    const repository = repositoryHolding(folder);
    const isSubmodule = outer?.submodules.has(repository ?? '');
    const differences = isSubmodule ? outer : await compare(repository);
    if (!differences) {
      const message = `${name} is in no repository that has ${ref}, so it counts as changed`;
      diagnostics.push(warning('not-compared', message, { hint: 'Name the projects to build instead.' }));
    }
    const paths = differences?.below.get(isSubmodule && repository ? repository : folder) ?? [];
    const isIgnored = paths.length > 0 ? await loadIgnores(folder) : undefined;
    const counts = (path: string): boolean =>
      !ours.some((own) => path.startsWith(own)) &&
      !(path.startsWith(`${folder}/`) && isIgnored?.(relative(folder, path)));
    const link = join(root, 'source', name);
    const relinked = folder !== link && outer?.below.get(link)?.includes(link);
    if (!differences || newSettings || relinked || paths.some(counts)) changed.add(name);
  }

  if (!outer && diagnostics.length === projects.folderNames().size) {
    const hint = 'Give a branch, tag or commit. In a shallow clone, fetch it first.';
    throw usageFault('unknown-ref', `No git repository of this workspace has a commit "${ref}"`, { hint });
  }
  return { changed, diagnostics };
}
