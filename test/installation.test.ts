import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { inShell } from './support/in-shell';
import { output, REPOSITORY, tempFolder, Workspace, writeFiles, X64 } from './support/workspace';

const bare = join(tempFolder(), 'copy.git');
const address = `git+file://${bare}`;

beforeAll(() => {
  const asSomeone = ['-c', 'user.name=test', '-c', 'user.email=test@example.com'];
  output('git', 'init', '--quiet', '--bare', bare);
  const git = (...args) => output('git', '-C', REPOSITORY, `--git-dir=${bare}`, '--work-tree=.', ...asSomeone, ...args);
  git('add', '--all');
  git('commit', '--quiet', '--message=All');
});

/** Everything comes from npm's cache, which installing the checkout's own dependencies has filled. */
function runAt(home, cwd, command) {
  const npm = {
    npm_config_offline: 'true',
    npm_config_cache: output('npm', 'config', 'get', 'cache').trim(),
    npm_config_userconfig: process.env.npm_config_userconfig ?? join(homedir(), '.npmrc'),
  };
  return spawnSync('bash', ['-ec', command], { cwd, env: { ...process.env, ...npm, HOME: home }, encoding: 'utf8' });
}

function expectMainJobFrom(bin, { status: installed, stderr }) {
  expect([installed, installed === 0 || stderr]).toEqual([0, true]);
  const commands = `synobuild --runner local ${X64.join(' ')} myproject; ProjDepends.py -x0 myproject; synobuild graph -p avoton --format svg myproject; synobuild init new`;
  const { status, stdout } = inShell(Workspace.withExamples(), 'bash', commands, bin);
  expect([status, stdout]).toEqual([
    0,
    expect.stringMatching(/myproject-x86-1.0-1.spk\nlibfoo-1.0 myproject\n[^]*<svg/),
  ]);
}

test("the manual's command packs and installs a fresh clone, which may then go", () => {
  const [home, clone] = [join(tempFolder(), 'my höme'), join(tempFolder(), 'my clöne')];
  const [command] = /^npm install .*/m.exec(readFileSync(join(REPOSITORY, 'docs/getting-started.md'), 'utf8'));
  output('git', 'clone', '--quiet', bare, clone);
  const result = runAt(home, clone, command);
  output('rm', '-rf', clone);
  expectMainJobFrom(join(home, '.local/bin'), result);
});

test('a git address installs into a project', () => {
  const project = join(tempFolder(), 'my tööls');
  writeFiles(project, { 'package.json': '{}' });
  expectMainJobFrom(join(project, 'node_modules/.bin'), runAt(project, project, `npm install ${address}`));
});

test('a global install of what is not built says how to pack it', () => {
  const [home, clone] = [tempFolder(), tempFolder()];
  output('git', 'clone', '--quiet', bare, clone);
  expect(runAt(home, clone, 'npm_config_global=true node tools/prepare.mjs')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('npm pack'),
  });
});
