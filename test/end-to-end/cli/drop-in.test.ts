import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { installScript, REPOSITORY, unpack, Workspace, writeFiles, X64 } from '../../support/workspace';

const DSM6 = ['-p', 'avoton', '-v', '6.2'];
const DSM7 = ['-p', 'avoton', '-v', '7.2'];

/** app needs mid, which needs low. */
function chain(app = {}) {
  const workspace = new Workspace({
    low: { build: 'echo low' },
    mid: { needs: ['low'], build: 'echo mid' },
    app: {
      needs: ['mid'],
      build: 'echo app',
      install: installScript('echo "${NOSTRIP:-stripped}" > /tmp/payload/pass'),
      ...app,
    },
  });
  writeFiles(workspace.root, { 'synobuild.yaml': 'runner: local\n' });
  return workspace;
}

const listed = (folder) => (existsSync(folder) ? readdirSync(folder) : []);
const builtBy = ({ stderr }) => [...stderr.matchAll(/^built +(\w+) build/gm)].map(([, name]) => name).join(' ');

describe('PkgCreate.py', () => {
  test.each([
    [X64, '', 'app', 0, 0],
    [X64, '-x1', 'mid app', 0, 0],
    [X64, '-x0 -c', 'low mid app', 2, 2],
    [X64, '-I', 'app', 2, 2],
    [DSM6, '-S -i', 'app', 2, 0],
    [DSM6, '-x1 -S -c', 'app', 2, 2],
    [DSM7, '', 'app', 2, 0],
    [DSM7, '-x 2 -I', 'mid app', 0, 0],
    [DSM7, '-x0 -P 2 -X 0 -c', 'low mid app', 2, 2],
    [DSM7, '-l', '', 0, 0],
  ])(
    '%j %s builds "%s", installs %d packages and collects %d',
    async (target, flags, projects, installed, collected) => {
      const workspace = chain();
      const result = await workspace.run(['PkgCreate.py', ...target, ...flags.split(' ').filter(Boolean), 'app']);
      expect([result.status, builtBy(result)]).toEqual([0, projects]);
      expect(listed(workspace.path(`build_env/ds.${target[1]}-${target[3]}/image/packages`))).toHaveLength(installed);
      expect(listed(workspace.path('result_spk/app-1-1'))).toHaveLength(collected);
    },
  );

  test('leaves the debug twin and the logs in the places of the toolkit', async () => {
    const workspace = chain();
    await workspace.run(['PkgCreate.py', ...DSM7, '-c', '-s', 'beta', 'app']);
    const passOf = (name) => unpack(workspace.path('result_spk-beta/app-1-1', name)).read('target/pass');
    expect(['app-avoton-1-1.spk', 'app-avoton-1-1_debug.spk'].map(passOf)).toEqual(['stripped\n', 'NOSTRIP\n']);
    expect(readFileSync(workspace.path('build_env-beta/ds.avoton-7.2/logs/app.build'), 'utf8')).toBe('app\n');
  });

  test('finds dependencies that an earlier run built', async () => {
    const workspace = chain({ build: 'test -f /source/mid/made || exit 1' }).project('mid', { build: 'touch made' });
    const alone = () => workspace.run(['PkgCreate.py', ...X64, 'app']);
    expect(await alone()).toMatchObject({
      status: 6,
      stderr: expect.stringContaining('as -x0 is not given: low, mid'),
    });
    await workspace.run(['PkgCreate.py', ...X64, '-x0', 'mid']);
    expect((await alone()).status).toBe(0);
  });

  test('passes on the variables that scripts name, and no others', async () => {
    const workspace = chain({ build: 'echo "$FLAVOUR ${CC##*-}"; env | grep -c SECRET || true' });
    await workspace.run(['PkgCreate.py', ...X64, 'app'], { env: { FLAVOUR: 'a $(b)', SECRET: 'x', CC: 'host-cc' } });
    expect(readFileSync(workspace.path('build_env/ds.x64-5.0/logs/app.build'), 'utf8')).toBe('a $(b) gcc\n0\n');
  });

  test.each([
    [DSM7, ['--build-opt=--jobs 3'], 'clean=Yes only= jobs=3 sdk=602'],
    [DSM7, ['--min-sdk', '7.0', '--build-opt', '-J -N'], 'clean=No only= jobs=1 sdk=700'],
    [DSM6, ['--min-sdk', '6.1', '--build-opt=-JC'], 'clean=Yes only=Yes jobs=1 sdk='],
  ])('%j %j gives the build "%s"', async (target, flags, seen) => {
    const sdk = '$(echo $CFLAGS | grep -oP "SDK_VER_MIN_REQUIRED=\\K\\d+" || true)';
    const workspace = chain({ build: `echo clean=$MakeClean only=$CleanOnly jobs=$JOBS sdk=${sdk}` });
    const { status, stderr } = await workspace.run(['PkgCreate.py', ...target, '-I', ...flags, 'app']);
    expect([status, stderr]).toEqual([0, expect.not.stringContaining('warning')]);
    expect(readFileSync(workspace.path(`build_env/ds.avoton-${target[3]}/logs/app.build`), 'utf8')).toBe(`${seen}\n`);
  });

  test('-B installs what an earlier run built, and builds nothing where nothing is installed', async () => {
    const workspace = chain();
    const builds = async (...flags) => {
      const result = await workspace.run(['PkgCreate.py', ...DSM7, ...flags, 'app']);
      return [result.status, builtBy(result)];
    };
    expect(await builds('-B', '-I')).toEqual([0, '']);
    expect(await builds('-x0', '-I')).toEqual([0, 'low mid app']);
    expect(await builds('-B', '-c')).toEqual([0, '']);
    expect(listed(workspace.path('result_spk/app-1-1'))).toHaveLength(2);
    expect(await builds('-B', '--min-sdk', '7.1')).toEqual([0, 'app']);
  });

  test('-P leaves platforms out on DSM 5', async () => {
    const workspace = chain();
    await workspace.run(['PkgCreate.py', '-v', '5.0', '-p', 'x64 bromolow', '-P', 'x64', 'app']);
    expect(listed(workspace.path('build_env'))).toEqual(['ds.bromolow-5.0']);
  });

  test.each([
    [[...DSM7, '-S', 'app'], 2, 'The toolkit of DSM 7 has no -S'],
    [[...DSM7, '--frob', 'app'], 2, "Unknown option '--frob'"],
    [[...DSM7, '-x', 'all', 'app'], 2, '-x takes a number'],
    [[...DSM7, 'gone'], 1, 'gone'],
    [[...X64, 'gone'], 5, 'gone'],
    [[...X64, '-l', '--base', 'app'], 0, '--base has no effect'],
  ])('%j exits with %d and says "%s"', async (args, status, text) => {
    expect(await chain().run(['PkgCreate.py', ...args])).toMatchObject({
      status,
      stderr: expect.stringContaining(text),
    });
  });
});

test.each([
  ['ProjDepends.py app low', 'low app'],
  ['ProjDepends.py -x1 app', 'mid app'],
  ['ProjDepends.py -r0 low', 'low mid app'],
  ['ProjectDepends.py -x1 app', 'app'],
  ['ProjectDepends.py -x2 app', 'mid app'],
  ['ProjectDepends.py -x0 app', 'low mid app'],
  ['ProjectDepends.py -r2 low', 'low mid'],
  ['ProjectDepends.py -p avoton', 'linux-3.10.x'],
  ['ProjectDepends.py -p avoton -x0 mid', 'linux-3.10.x-virtual-headers low mid'],
])('%s prints "%s"', async (command, line) => {
  expect(await chain().run(command.split(' '))).toMatchObject({ status: 0, stdout: `${line}\n` });
});

test('EnvDeploy lists platforms and built-in projects', async () => {
  const words = async (...args) => (await chain().run(['EnvDeploy', ...args])).stdout.trim().split(' ');
  expect(await words('-v', '7.2', '--list')).toHaveLength(27);
  expect(await words('-v', '5.0', '--info', 'platform')).toContain('6281');
  expect(await words('-v', '5.0', '--info', 'project')).toContain('libsynosdk');
});

test('the commands work as installed, and as init --toolkit lays them out', async () => {
  const workspace = chain();
  expect((await workspace.run(['init', '--toolkit'])).status).toBe(0);
  const env = { PATH: process.env.PATH, SYNOBUILD_HOME: workspace.home };
  const order = (cwd, program, ...args) =>
    spawnSync(program, [...args, '-x0', 'app'], { cwd, env, encoding: 'utf8' }).stdout;
  expect(order(workspace.root, join(REPOSITORY, 'bin', 'ProjDepends.py'))).toBe('low mid app\n');
  expect(order('/', workspace.path('pkgscripts', 'ProjDepends.py'))).toBe('low mid app\n');
  expect(order(workspace.path('pkgscripts-ng'), 'python3', 'ProjectDepends.py')).toBe('low mid app\n');
});

test("init --toolkit leaves Synology's own scripts alone", async () => {
  const workspace = chain();
  writeFiles(workspace.root, { 'pkgscripts-ng/EnvDeploy': 'theirs' });
  expect(await workspace.json(['init', '--toolkit'])).toMatchObject({ status: 2, diagnostics: [{ code: 'exists' }] });
  expect(listed(workspace.path('pkgscripts-ng'))).toEqual(['EnvDeploy']);
});
