import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { REPOSITORY } from '../workspace';
import { Chance } from './chance';
import { foldersOf, traitsOf, type Traits } from './kinds';
import { differences, readTree, writeEntry, type Tree } from './tree';

const LIBRARY = 'library/';

/** A project that is being edited. Its files under library/ are a second project, on which it depends. */
export class Project {
  readonly chance: Chance;
  readonly traits: Required<Traits>;
  /** The fixtures, with all of their loose files. */
  readonly whole: Tree;
  /** Edits change this, and `save` brings the disk up to it. */
  files: Tree;
  #saved: Tree = new Map();
  #gitCommands = 0;

  /** What happens to it depends only on the seed and its name, so it can be tried again without the others. */
  constructor(
    private readonly source: string,
    readonly name: string,
    seed: string,
  ) {
    this.chance = new Chance(`${seed} ${name}`);
    this.traits = traitsOf(name);
    this.whole = new Map(
      foldersOf(name).flatMap((folder) => [...readTree(join(REPOSITORY, 'test/fixtures/random', folder))]),
    );
    if (foldersOf(name).includes('library'))
      this.whole.set('SynoBuildConf/depends', { text: `[BuildDependent]\n${name}-library\n` });
    this.files = new Map([...this.whole].filter(([path]) => !this.isLoose(path) || this.chance.below(2) === 0));
    this.save();
    if (!this.traits.repository) return;
    this.git('init', '--initial-branch=main', '--template=');
    this.git('add', '--all');
    this.git('commit', '--message=First');
  }

  isLoose(path: string): boolean {
    return this.traits.loose.some((pattern) => pattern.test(path));
  }

  /** The paths of its regular files. */
  paths(test: (path: string, text: string) => boolean): string[] {
    return [...this.files].flatMap(([path, { text }]) => (text !== undefined && test(path, text) ? path : []));
  }

  rewrite(path: string, change: (text: string) => string): void {
    const entry = this.files.get(path);
    this.files.set(path, { ...entry, text: change(entry.text) });
  }

  save(keepsDates = false): void {
    for (const path of differences(this.#saved, this.files)) {
      const place = path.startsWith(LIBRARY) ? `${this.name}-${path}` : `${this.name}/${path}`;
      writeEntry(join(this.source, place), this.files.get(path), keepsDates);
    }
    this.#saved = new Map(this.files);
  }

  /** Returns the lines that git prints. It has none of the user's settings, and a clock of its own. */
  git(...args: string[]): string[] {
    const date = `${1_600_000_000 + this.#gitCommands++} +0000`;
    const env = { PATH: process.env.PATH, GIT_CONFIG_NOSYSTEM: '1' };
    for (const role of ['GIT_AUTHOR', 'GIT_COMMITTER'])
      Object.assign(env, {
        [`${role}_NAME`]: 'Tester',
        [`${role}_EMAIL`]: 'tester@example.com',
        [`${role}_DATE`]: date,
      });
    const said = execFileSync('git', args, { cwd: join(this.source, this.name), env, encoding: 'utf8', stdio: 'pipe' });
    return said.split('\n').filter(Boolean);
  }
}
