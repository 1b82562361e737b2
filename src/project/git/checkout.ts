import { spawnSync } from 'node:child_process';
import { copyFileSync, mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { nameOfBytes } from '../../archive/tar-names';
import { errorCode, machineFault } from '../../diagnostics/diagnostic';
import { readIfThere } from '../../support/files';
import type { GitFolders } from './folders';

/** What git knows of a work tree, without the index's stat data. Paths are from the top of the work tree. */
export interface Checkout {
  /** As `git update-index --index-info` takes them. */
  entries: string[];
  /** Tracked files that differ from their entries, or are gone. */
  modified: string[];
  /** A folder with no tracked file stands for all in it, and ends with a slash. */
  untracked: string[];
  /** The user's own patterns, then the repository's. */
  exclude: string;
}

/** A repository's settings can name programs to run. So git is given another, with its files but with `config`. */
export function readCheckout(git: GitFolders, config: string): Checkout {
  const standIn = mkdtempSync(join(tmpdir(), 'synobuild-git-'));
  const env = {
    ...process.env,
    GIT_DIR: standIn,
    GIT_COMMON_DIR: standIn,
    GIT_WORK_TREE: git.workTree,
    GIT_INDEX_FILE: git.locate('own', 'index') ?? join(standIn, 'index'),
    GIT_OBJECT_DIRECTORY: git.locate('common', 'objects', 'isDirectory') ?? standIn,
  };
  const ask = (...args: string[]): string[] => {
    const options = { cwd: git.workTree, env, maxBuffer: Infinity };
    const { status, stdout, stderr, error } = spawnSync('git', ['-c', 'core.fsmonitor=', ...args], options);
    if (status === 0 || status === 1) return nameOfBytes(stdout).split('\0').filter(Boolean);
    const fix = errorCode(error) === 'ENOENT' ? 'Install git.' : 'Check that "git status" works there.';
    throw machineFault('git', `git cannot read ${git.workTree}: ${error?.message ?? stderr.toString().trim()}`, {
      hint: `${fix} Or build without the repository: set "git: false" for the project in synobuild.yaml.`,
    });
  };
  try {
    mkdirSync(join(standIn, 'refs'));
    writeFileSync(join(standIn, 'HEAD'), 'ref: refs/heads/none\n');
    writeFileSync(join(standIn, 'config'), config);
    for (const name of readdirSync(git.own).filter((name) => name.startsWith('sharedindex.')))
      copyFileSync(git.locate('own', name) ?? '', join(standIn, name));
    const usual = join(process.env.XDG_CONFIG_HOME || join(homedir(), '.config'), 'git', 'ignore');
    const named = (...where: string[]): string[] =>
      ask('config', ...where, '-z', '--path', '--get', 'core.excludesFile');
    const ownConfig = git.locate('common', 'config') ?? join(standIn, 'config');
    const [personal = usual] = [...named('--file', ownConfig), ...named()];
    const exclude = `${readIfThere(resolve(git.workTree, personal))}\n${git.read('common', 'info/exclude') ?? ''}\n`;
    writeFileSync(join(standIn, 'exclude'), exclude);
    const patterns = ['--exclude-per-directory=.gitignore', `--exclude-from=${join(standIn, 'exclude')}`];
    const lines = ask('ls-files', '-ztsmo', '--directory', '--no-empty-directory', ...patterns);
    const tagged = (tags: string): string[] =>
      lines.filter((line) => tags.includes(line.charAt(0))).map((line) => line.slice(2));
    const modified = tagged('C').map((entry) => entry.slice(entry.indexOf('\t') + 1));
    return { entries: tagged('HSM'), modified, untracked: tagged('?'), exclude };
  } finally {
    rmSync(standIn, { recursive: true, force: true });
  }
}
