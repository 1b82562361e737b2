import { dirname, join } from 'node:path';
import type { Project } from './project';
import { differences, type Tree } from './tree';

/** Changes the project and says how. If it finds nothing to change, it returns nothing. */
type Edit = (project: Project, earlier: Tree[]) => string | undefined;

const WORD = /(?<=word_)\d+/g;
const SOURCE = /\.(c|h|cpp|hpp|go|rs)$/;
/** A line whose place is in the debugging data, or in a constant. */
const PLACED = /^(?!#|\/[/*]).*(word_|\bint ).*$/gm;

function replaceOne(project: Project, path: string, pattern: RegExp, change: (old: string) => string): string {
  const { 0: old, index } = project.chance.pick([...project.files.get(path).text.matchAll(pattern)]);
  const fresh = change(old);
  project.rewrite(path, (text) => text.slice(0, index) + fresh + text.slice(index + old.length));
  return `${path}, ${JSON.stringify(old)} to ${JSON.stringify(fresh)}`;
}

function changeWord(project: Project, length: (old: number) => number): string {
  const path = project.chance.pick(project.paths((_, text) => text.search(WORD) >= 0));
  return replaceOne(project, path, WORD, (old) => project.chance.digits(length(old.length)));
}

function whiteSpace(project: Project): string {
  const { chance } = project;
  const path = chance.pick(project.paths((name, text) => SOURCE.test(name) && text.search(PLACED) >= 0));
  return replaceOne(project, path, PLACED, (line) =>
    chance.pick([`\n${line}`, `  ${line}`, `/* */${line}`, line.replace(/(?<=\S) /, '   ')]),
  );
}

function create(project: Project): string | undefined {
  const { chance, whole, files } = project;
  const path = chance.pick([...whole.keys()].filter((name) => !files.has(name) && project.isLoose(name)));
  if (path) files.set(path, whole.get(path));
  return path;
}

const pickLoose = (project: Project): string | undefined =>
  project.chance.pick(project.paths((path) => project.isLoose(path)));

function remove(project: Project): string | undefined {
  const path = pickLoose(project);
  project.files.delete(path);
  return path;
}

function rename(project: Project): string | undefined {
  const path = pickLoose(project);
  if (!path) return undefined;
  const other = path.replace(/\d*(\.\w+)?$/, `${project.chance.digits(3)}$1`);
  const entry = project.files.get(path);
  project.files.delete(path);
  project.files.set(other, entry);
  return `${path} to ${other}`;
}

/** Points a link elsewhere, or swaps it with a copy of the file that it points to. */
function link({ chance, files, traits }: Project): string {
  const [path, targets] = chance.pick(traits.links);
  const old = files.get(path).target;
  const copy = old && files.get(join(dirname(path), old));
  if (copy && chance.below(3) === 0) {
    files.set(path, copy);
    return `${path} becomes a copy of ${old}`;
  }
  const target = chance.pick(targets.filter((one) => one !== old));
  files.set(path, { target });
  return `${path} points to ${target}`;
}

function mode(project: Project): string {
  const path = project.chance.pick(project.paths((name) => project.traits.modes.some((one) => one.test(name))));
  const { text, executable } = project.files.get(path);
  project.files.set(path, { text, executable: !executable });
  return `${path} to ${executable ? 644 : 755}`;
}

function flag(project: Project): string {
  const [path, texts] = project.chance.pick(project.traits.flags);
  const old = texts.find((text) => project.files.get(path).text.includes(text));
  const fresh = project.chance.pick(texts.filter((text) => text !== old));
  project.rewrite(path, (text) => text.replace(old, () => fresh));
  return `${path}, ${old} to ${fresh}`;
}

function damage(project: Project): string {
  const path = project.chance.pick(project.traits.needed);
  if (project.chance.below(3) > 0) return project.files.delete(path) && `${path} is deleted`;
  project.rewrite(path, (text) => `${text}) nonsense\n`);
  return `${path} ends in nonsense`;
}

function goBack(project: Project, earlier: Tree[]): string | undefined {
  const state = project.chance.pick(earlier.filter((files) => differences(files, project.files).length > 0));
  if (!state) return undefined;
  const paths = differences(state, project.files);
  project.files = new Map(state);
  return paths.join(', ');
}

/** An edit that runs the git commands which `choose` returns. They leave the work tree alone. */
const withGit =
  (choose: (project: Project) => (string | undefined)[][]): Edit =>
  (project) => {
    const commands = project.traits.repository ? choose(project) : [[undefined]];
    if (commands.flat().includes(undefined)) return undefined;
    for (const args of commands) project.git(...args);
    return commands.map((args) => `git ${args.join(' ')}`).join('; ');
  };

const commit = withGit((project) => {
  const make = ['commit', '--allow-empty', '--message=More'];
  const undo = ['reset', '--soft', project.git('rev-list', '--max-count=2', 'HEAD')[1]];
  return project.chance.pick([[make], [['add', '--all'], make], [[...make, '--amend']], [undo]]);
});

const tag = withGit((project) => {
  const { chance } = project;
  const name = `v${chance.digits(6)}`;
  const command = chance.pick([
    ['tag', name],
    ['tag', '--message=Release', name],
    ['tag', '--delete', chance.pick(project.git('tag'))],
    ['switch', '--create', `after-${name}`],
  ]);
  return chance.below(4) > 0 ? [command] : [command, ['pack-refs', '--all']];
});

const index = withGit((project) => {
  const listed = (...args: string[]): string | undefined => project.chance.pick(project.git(...args));
  const command = project.chance.pick([
    ['add', listed('ls-files', '--others', '--modified')],
    ['rm', '--cached', '--force', listed('ls-files')],
    ['reset', '--', listed('diff', '--cached', '--name-only')],
  ]);
  return [command];
});

/** Each edit, and how often it is drawn. */
const EDITS: Record<string, [Edit, number]> = {
  text: [(project) => changeWord(project, (old) => (old === 4 ? 5 : 4)), 4],
  'same size and date': [(project) => changeWord(project, (old) => old), 4],
  'white space': [whiteSpace, 4],
  create: [create, 3],
  delete: [remove, 2],
  rename: [rename, 1],
  link: [link, 2],
  mode: [mode, 1],
  flag: [flag, 2],
  damage: [damage, 1],
  'go back': [goBack, 2],
  commit: [commit, 4],
  tag: [tag, 4],
  index: [index, 4],
};
const DECK = Object.entries(EDITS).flatMap(([name, [, weight]]) => Array<string>(weight).fill(name));

export interface Change {
  edit: string;
  detail: string;
}

/** An endless series of edits. Only "damage" may fail the build, and the edit after it goes back. */
export function* editsOf(project: Project): Generator<Change, never> {
  const earlier: Tree[] = [];
  for (let last = ''; ;) {
    if (last !== 'damage') earlier.push(new Map(project.files));
    let [edit, detail] = ['', ''];
    while (!detail) {
      edit = last === 'damage' ? 'go back' : project.chance.pick(DECK);
      detail = EDITS[edit][0](project, earlier);
    }
    project.save(edit === 'same size and date');
    last = edit;
    yield { edit, detail };
  }
}
