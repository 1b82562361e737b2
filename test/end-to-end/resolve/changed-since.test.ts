import { execFileSync } from 'node:child_process';
import { renameSync } from 'node:fs';
import { diamond, ODD_NAME } from '../../support/diamond';
import { installScript, statuses, writeFiles, X64 } from '../../support/workspace';

const git = (folder, ...args) =>
  execFileSync('git', ['-C', folder, '-c', 'user.name=test', '-c', 'user.email=test@localhost', ...args], {
    stdio: 'pipe',
  });

function commit(folder) {
  git(folder, 'init');
  git(folder, 'add', '.');
  git(folder, 'commit', '-m', 'state');
}

function committed(projects = {}) {
  const workspace = diamond().project('base', { '.synobuildignore': '*.md' });
  for (const [name, files] of Object.entries(projects)) workspace.project(name, files);
  commit(workspace.root);
  return workspace;
}

const affected = async (workspace, ...args) =>
  (await workspace.json(['deps', '-p', 'avoton', '-v', '7.2', '--changed-since', 'HEAD', ...args])).order;

test.each([
  ['nothing', {}, []],
  ['a file outside the projects', { README: 'x' }, []],
  ['an ignored file', { 'source/base/notes.md': 'x' }, []],
  ['an edit', { 'source/base/SynoBuildConf/build': 'false' }, ['base', 'right', ODD_NAME, 'left', 'app']],
  ['a new file', { 'source/left/new ü.c': '' }, ['left', 'app']],
  ['a reference', { 'source/notes/README': 'x' }, ['app']],
  ["another platform's dependency", { 'source/neon/new.c': '' }, []],
  ['the lock', { 'synobuild.lock': 'format: 1' }, ['base', 'right', ODD_NAME, 'left', 'app']],
  ['the settings', { 'synobuild.yaml': 'jobs: 1' }, ['base', 'right', ODD_NAME, 'left', 'app']],
])('a change of %s', async (_, files, expected) => {
  const workspace = committed();
  writeFiles(workspace.root, files);
  expect(await affected(workspace)).toEqual(expected);
});

test('a committed move changes both projects, and named projects narrow the answer', async () => {
  const workspace = committed({ left: { 'moved.c': 'int moved;' } });
  renameSync(workspace.path('source/left/moved.c'), workspace.path('source/right/moved.c'));
  commit(workspace.root);
  expect(await affected(workspace, '--changed-since', 'HEAD~1', 'app')).toEqual(['left', 'right', 'app']);
});

test('a project that is a repository of its own is compared there', async () => {
  const workspace = diamond();
  commit(workspace.path('source/right'));
  writeFiles(workspace.root, { '.gitignore': '/source/right' });
  commit(workspace.root);
  expect(await affected(workspace, 'app')).toEqual([]);
  workspace.project('right', { 'new.c': '' });
  expect(await affected(workspace, 'app')).toEqual(['right', 'app']);
});

test('a build packages only what is affected, and a broken project elsewhere stops nothing', async () => {
  const packaged = { install: installScript() };
  const workspace = committed({
    app: packaged,
    alone: packaged,
    left: { install: 'exit 1' },
    broken: { needs: ['gone'] },
  });
  expect(await workspace.built([...X64, '--changed-since', 'HEAD'])).toMatchObject({ steps: [] });
  const result = await workspace.project('left', { 'new.c': '' }).built([...X64, '--changed-since', 'HEAD']);
  expect(Object.keys(statuses(result))).toEqual([
    'base:build',
    'left:build',
    'right:build',
    'app:build',
    'app:package',
  ]);
});

test.each(['no-such-branch', '--output=/tmp/x'])('%s is refused as a reference', async (ref) => {
  expect(await committed().json(['deps', `--changed-since=${ref}`])).toMatchObject({
    status: 2,
    diagnostics: [{ code: 'unknown-ref' }],
  });
});
