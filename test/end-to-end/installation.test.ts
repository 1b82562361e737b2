import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { DROP_INS } from '../../src/scaffold/drop-in-names';
import { inShell } from '../support/in-shell';
import { blocksOf, commandsOf } from '../support/manual-pages';
import { output, REPOSITORY, tempFolder, Workspace, writeFiles, X64 } from '../support/workspace';

const bare = join(tempFolder(), 'copy.git');
const address = `git+file://${bare}`;

const installCommand = (index) =>
  commandsOf('docs/getting-started.md').filter(({ text }) => text.startsWith('npm install '))[index].text;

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
  output('git', 'clone', '--quiet', bare, clone);
  const result = runAt(home, clone, installCommand(0));
  output('rm', '-rf', clone);
  expectMainJobFrom(join(home, '.local/bin'), result);
});

test('a git address installs into a project', () => {
  const project = join(tempFolder(), 'my tööls');
  writeFiles(project, { 'package.json': '{}' });
  expectMainJobFrom(join(project, 'node_modules/.bin'), runAt(project, project, `npm install ${address}`));
});

test("the manual's command installs a git address globally, with the paths that users were given", () => {
  const home = join(tempFolder(), 'my höme');
  writeFiles(home, { '.profile': '' });
  const result = runAt(home, home, `npm_config_prefix=~/.local ${installCommand(1).replace(/git\+\S+/, address)}`);
  expectMainJobFrom(join(home, '.local/bin'), result);
  const installed = join(home, '.local/lib/node_modules/synobuild');
  expect(readdirSync(join(home, '.local/bin')).sort()).toEqual([...DROP_INS, 'synobuild']);
  expect(JSON.parse(readFileSync(join(installed, 'schema/synobuild.schema.json'), 'utf8')).title).toBe(
    'synobuild.yaml',
  );
  expect(output(join(installed, 'bin/synobuild'), '--version')).toMatch(/^\d+\.\d+/);
});

describe('the API of the installed tarball', () => {
  const workspace = Workspace.withExamples();
  const { text: example } = blocksOf('docs/api.md').find(({ language }) => language === 'js');
  const node = (file) => workspace.run([], { program: workspace.path(file) });

  beforeAll(() => {
    writeFiles(workspace.root, { 'package.json': '{}', 'synobuild.yaml': 'runner: local' });
    const pack = `npm pack --silent --ignore-scripts ${JSON.stringify(REPOSITORY)}`;
    expect(runAt(workspace.home, workspace.root, `npm install "./$(${pack})"`)).toMatchObject({ status: 0 });
  });

  test("runs the manual's example", async () => {
    writeFiles(workspace.root, { 'example.mjs': example });
    const { text: shown } = blocksOf('docs/api.md').find(({ language }) => language === 'text');
    expect(await node('example.mjs')).toEqual({ status: 0, stdout: shown, stderr: '' });
  });

  test('has the same names for require and import', async () => {
    const names = 'SynobuildError,inspectPackage,lintPackage,openWorkspace\n';
    writeFiles(workspace.root, {
      'names.cjs':
        "console.log(Object.keys(require('synobuild')).sort().join()); require('synobuild/schema/synobuild.schema.json');",
      'names.mjs':
        "console.log(Object.keys(await import('synobuild')).filter((name) => !/default|exports/.test(name)).join());",
    });
    for (const file of ['names.cjs', 'names.mjs']) expect(await node(file)).toMatchObject({ status: 0, stdout: names });
  });

  test('has declarations that take the example and refuse a wrong request', () => {
    const wrong =
      "import { openWorkspace } from 'synobuild';\nopenWorkspace().then((one) => one.build({ platforms: 'x64' }));";
    writeFiles(workspace.root, { 'typed.mts': example, 'wrong.cts': wrong });
    const tsc = [
      join(REPOSITORY, 'node_modules/typescript/bin/tsc'),
      '--strict',
      '--noEmit',
      '--module',
      'node16',
      '--target',
      'es2022',
    ];
    const { stdout } = spawnSync(process.execPath, [...tsc, '--typeRoots', 'none', 'typed.mts', 'wrong.cts'], {
      cwd: workspace.root,
      encoding: 'utf8',
    });
    expect(stdout).toMatch(/^wrong.cts\(2,\d+\): error TS2322: Type 'string' is not assignable.*\n$/);
  });
});
