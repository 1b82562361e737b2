import { execFileSync } from 'node:child_process';
import { mkdirSync, renameSync, rmSync, symlinkSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { logOf, output, tempFolder, Workspace, writeFiles, X64 } from '../../support/workspace';

const SECRET = 'of the host';
const READ_WHOLE = [
  'source/app/SynoBuildConf/depends',
  'source/app/SynoBuildConf/error',
  'source/app/SynoBuildConf/settings',
  'source/app/.synobuildignore',
  'synobuild.yaml',
];

function hostFile(name = 'secret') {
  const file = join(tempFolder(), name);
  writeFileSync(file, SECRET);
  return file;
}

const FAULTS = {
  'not a plain file': (file) => output('mkfifo', file),
  'leads out of the workspace': (file) => symlinkSync(hostFile(), file),
  'has more than': (file) => (writeFileSync(file, ''), truncateSync(file, 1e9)),
};

test.each(READ_WHOLE)('%s is refused as a pipe, as a link out, and at a huge size', async (path) => {
  const workspace = new Workspace({ app: { build: 'true' } });
  for (const [message, make] of Object.entries(FAULTS)) {
    make(workspace.path(path));
    const result = await workspace.build([...X64, '--dry-run', 'app']);
    expect(result).toMatchObject({
      status: 2,
      diagnostics: [{ file: workspace.path(path), message: expect.stringContaining(message) }],
    });
    expect(JSON.stringify(result)).not.toContain(SECRET);
    rmSync(workspace.path(path));
  }
});

test('a file is refused when a folder on its path is a link out', async () => {
  const workspace = new Workspace({ app: { needs: [], build: 'true' } });
  const [conf, elsewhere] = [workspace.path('source/app/SynoBuildConf'), join(tempFolder(), 'conf')];
  renameSync(conf, elsewhere);
  symlinkSync(elsewhere, conf);
  expect(await workspace.json(['deps', ...X64, 'app'])).toMatchObject({
    status: 2,
    diagnostics: [{ file: join(conf, 'depends'), message: expect.stringContaining('leads out of the workspace') }],
  });
});

test('links inside the workspace are followed, and a project may be a link', async () => {
  const workspace = new Workspace({ app: { build: 'true' }, lib: { needs: ['low'] }, low: { build: 'true' } });
  writeFiles(workspace.root, { 'common/depends': '[BuildDependent]\nlib\n' });
  symlinkSync('../../../common/depends', workspace.path('source/app/SynoBuildConf/depends'));
  const elsewhere = join(tempFolder(), 'lib');
  renameSync(workspace.path('source/lib'), elsewhere);
  symlinkSync(elsewhere, workspace.path('source/lib'));
  expect((await workspace.built([...X64, '--dry-run', 'app'])).steps.map(({ project }) => project)).toEqual([
    'low',
    'lib',
    'app',
  ]);
});

test('a script that is too deep or too large to parse still runs, and is judged by its statuses', async () => {
  const workspace = new Workspace({
    deep: { build: `if false; then ${'$(echo '.repeat(600)}${')'.repeat(600)}; fi\necho ran` },
    large: { build: `echo ran; exit 3\n#${'x'.repeat(17 << 20)}` },
  });
  expect(logOf(await workspace.built([...X64, 'deep']), 'deep')).toBe('ran\n');
  const { status, diagnostics } = await workspace.build([...X64, 'large']);
  expect([status, diagnostics[0].code, diagnostics[0].line]).toEqual([1, 'script-exit', 1]);
});

test('settings that nest without end are refused', async () => {
  const workspace = new Workspace({ app: { build: 'true' } });
  const aliases = Array.from({ length: 12 }, (_, n) => `a${n + 1}: &a${n + 1} [${Array(9).fill(`*a${n}`)}]`);
  for (const text of [`env: ${'['.repeat(5000)}${']'.repeat(5000)}`, ['a0: &a0 x', ...aliases].join('\n')]) {
    writeFiles(workspace.root, { 'synobuild.yaml': text });
    const { status, diagnostics } = await workspace.build([...X64, '--dry-run', 'app']);
    expect([status, diagnostics[0].code]).toEqual([2, 'yaml-syntax']);
  }
});

const uses = (count, alias) => Array(count).fill(alias).join(', ');

test('settings may use an anchor 10,000 times', async () => {
  const workspace = new Workspace({ app: { build: 'true' } });
  writeFiles(workspace.root, { 'synobuild.yaml': `platforms: [&p x64, ${uses(10_000, '*p')}]` });
  const { steps } = await workspace.build(['-v', '5.0', '--dry-run', 'app']);
  expect(steps.map((step) => step.platforms)).toEqual([['x64']]);
});

test.each([
  ['more than 10,000 aliases', `dsm: &v 5.0\nenv: [${uses(10_001, '*v')}]`],
  ['more than a million values', `env: &e [${uses(2000, 'A')}]\npackageEnv: [${uses(600, '*e')}]`],
  ['No anchor &all', 'dsm: 5.0\nplatforms: *all'],
  ['inside the value', 'dsm: 5.0\nenv: &e [*e]'],
])('settings are refused at the line of an alias: %s', async (words, text) => {
  const workspace = new Workspace({ app: { build: 'true' } });
  writeFiles(workspace.root, { 'synobuild.yaml': text });
  expect(await workspace.build([...X64, '--dry-run', 'app'])).toMatchObject({
    status: 2,
    diagnostics: [{ code: 'yaml-syntax', line: 2, message: expect.stringContaining(words) }],
  });
});

test('an expression in SynoBuildConf/error that never ends fails the step', async () => {
  const workspace = new Workspace({ app: { error: '{"(a+)+$": []}', build: `echo ${'a'.repeat(60)}b; sleep 600` } });
  expect(await workspace.build([...X64, 'app'])).toMatchObject({
    status: 1,
    diagnostics: [{ code: 'slow-pattern', file: workspace.path('source/app/SynoBuildConf/error') }],
  });
});

describe("a project's .git", () => {
  const git = (folder, ...args) =>
    execFileSync('git', ['-C', folder, '-c', 'user.name=test', '-c', 'user.email=test@localhost', ...args], {
      stdio: 'pipe',
    });
  function repository(folder = tempFolder()) {
    writeFiles(folder, { 'SynoBuildConf/build': 'git describe --tags' });
    for (const command of ['init', 'add .', 'commit -m first', 'tag v1']) git(folder, ...command.split(' '));
    return folder;
  }
  const replace = (path, target) => (rmSync(path, { recursive: true, force: true }), symlinkSync(target, path));

  test.each([
    ['an index that is a link', (own) => replace(join(own, 'index'), hostFile())],
    ['references that are a link', (own) => replace(join(own, 'refs'), join(hostFile(), '..'))],
    ['objects that are a link', (own) => replace(join(own, 'objects'), join(repository(), '.git/objects'))],
    ['a commondir', (own) => writeFileSync(join(own, 'commondir'), join(repository(), '.git'))],
    ['a gitdir', (own) => (rmSync(own, { recursive: true }), writeFileSync(own, `gitdir: ${repository()}/.git`))],
  ])("does not reach the host's files through %s", async (_, plant) => {
    const workspace = new Workspace();
    plant(join(repository(workspace.path('source/app')), '.git'));
    expect(await workspace.build([...X64, 'app'])).toMatchObject({
      status: 2,
      diagnostics: [{ code: 'foreign-repository' }],
    });
  });

  test.each([
    ['a linked work tree', (workspace) => git(repository(), 'worktree', 'add', workspace.path('source/app'))],
    [
      'a submodule',
      ({ root }) => {
        git(root, 'init');
        git(root, '-c', 'protocol.file.allow=always', 'submodule', 'add', repository(), 'source/app');
      },
    ],
    [
      'links into .repo',
      (workspace) => {
        const own = join(repository(workspace.path('source/app')), '.git');
        mkdirSync(workspace.path('.repo'));
        renameSync(join(own, 'objects'), workspace.path('.repo/objects'));
        symlinkSync('../../../.repo/objects', join(own, 'objects'));
      },
    ],
  ])('works as %s', async (_, make) => {
    const workspace = new Workspace();
    make(workspace);
    expect(logOf(await workspace.built([...X64, 'app']), 'app')).toBe('v1\n');
  });
});
