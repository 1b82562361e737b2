import { existsSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve, sep } from 'node:path';
import { usageFault } from '../../diagnostics/diagnostic';
import { readIfThere } from '../../support/files';
import { isFolder } from '../locate';
import { isWithin } from '../project-files';

function smallText(file: string): string {
  const stats = statSync(file, { throwIfNoEntry: false });
  return stats?.isFile() && stats.size < 1 << 20 ? readIfThere(file) : '';
}

/** A work tree's repository. Its parts may be anywhere, so each is checked to be the work tree's own. */
export class GitFolders {
  /** What the work trees of one repository have in common. */
  readonly common: string;
  readonly #homes: string[];

  private constructor(
    readonly workTree: string,
    readonly own: string,
  ) {
    this.common = resolve(own, smallText(join(own, 'commondir')).trim() || '.');
    const real = realpathSync(own);
    const isLinkedWorkTree = basename(dirname(real)) === 'worktrees' && this.#namesBack('gitdir', /(.*)\/\.git$/m);
    const isSetApart = this.#namesBack('config', /^\s*worktree\s*=\s*(.*)$/m);
    this.#homes = [workTree, ...(isLinkedWorkTree ? [dirname(dirname(real))] : isSetApart ? [real] : [])];
  }

  /** Submodules and linked work trees have a file that names the real folder. */
  static of(workTree: string): GitFolders | undefined {
    const path = join(workTree, '.git');
    const named = isFolder(path) ? path : /^gitdir: (.*)/.exec(smallText(path))?.[1];
    const isRepository = named && existsSync(resolve(workTree, named, 'HEAD'));
    return isRepository ? new GitFolders(realpathSync(workTree), resolve(workTree, named)) : undefined;
  }

  static enclosing(folder: string): GitFolders | undefined {
    const parent = dirname(folder);
    return parent === folder ? undefined : (GitFolders.of(parent) ?? GitFolders.enclosing(parent));
  }

  /** The real place of a file or folder, if there is one. Sources from a stranger could name any of the user's. */
  locate(base: 'own' | 'common', name: string, kind: 'isFile' | 'isDirectory' = 'isFile'): string | undefined {
    const path = join(this[base], name);
    if (!statSync(path, { throwIfNoEntry: false })?.[kind]()) return undefined;
    const real = realpathSync(path);
    // Submodules, and checkouts of the "repo" tool, keep theirs with an enclosing folder.
    const keeper = new RegExp(`^(.*?)\\${sep}\\.(git|repo)\\${sep}`).exec(real)?.[1];
    if (this.#homes.some((home) => isWithin(real, home)) || (keeper && isWithin(this.workTree, keeper))) return real;
    const message = `This leads to ${real}, which is not known to be the project's own`;
    const hint = `If it is, run "git worktree repair", or "git config core.worktree ${this.workTree}". Else remove it.`;
    throw usageFault('foreign-repository', message, { file: join(this.workTree, '.git'), hint });
  }

  read(base: 'own' | 'common', name: string): string | undefined {
    const file = this.locate(base, name);
    return file && readFileSync(file, 'utf8');
  }

  #namesBack(file: string, pattern: RegExp): boolean {
    const named = pattern.exec(smallText(join(this.own, file)))?.[1];
    const path = named && resolve(this.own, named.trim());
    return path !== undefined && isFolder(path) && realpathSync(path) === this.workTree;
  }
}
