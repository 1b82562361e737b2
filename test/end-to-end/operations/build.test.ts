import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, renameSync, rmSync, truncateSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { openGate } from '../../support/gate';
import {
  installScript,
  output,
  REPOSITORY,
  RUNNERS,
  statuses,
  tempFolder,
  unpack,
  until,
  Workspace,
  writeFiles,
  X64,
} from '../../support/workspace';

const pair = (runner = 'local') =>
  new Workspace({ lib: { build: 'true' }, app: { needs: ['lib'], install: installScript() } }, runner);
const paths = (workspace, { packages }) => packages.map(({ path }) => relative(workspace.path('result_spk'), path));

test('the JSON document tells steps, packages and logs', async () => {
  const workspace = pair();
  const result = await workspace.built([...X64, 'app']);
  const path = workspace.path('result_spk/app-1-1/app-x86-1-1.spk');
  const sha256 = createHash('sha256').update(readFileSync(path)).digest('hex');
  expect(result).toMatchObject({ ok: true, toolchains: ['open'], runner: 'local', diagnostics: [] });
  expect(result.packages).toEqual([{ path, name: 'app', version: '1-1', dsm: '5.0', platforms: ['x64'], sha256 }]);
  expect(result.steps[2]).toEqual({
    ...{ project: 'app', phase: 'package', dsm: '5.0', platforms: ['x64'], status: 'built' },
    ...{ seconds: expect.any(Number), log: expect.stringMatching(/\.log$/) },
  });
  expect(readFileSync(result.steps[2].log, 'utf8')).toMatch(/^Packing[ -~\n]*$/);
  const records = readFileSync(result.log, 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  expect(records.filter(({ msg }) => msg === 'step-finished').map(({ project }) => project)).toEqual([
    'lib',
    'app',
    'app',
  ]);
});

test('without a terminal, progress is plain lines on stderr and stdout has the packages', async () => {
  const { stdout, stderr } = await pair().run(['--runner', 'local', ...X64, 'app']);
  expect(stdout).toBe('result_spk/app-1-1/app-x86-1-1.spk\n');
  expect(stderr).toMatch(/^built +lib build \(x64, DSM 5.0\) in [\d.]+ s$/m);
  expect(stderr).toMatch(/\nDone in .*: 3 built, 1 package \(open toolchain, local runner\)\n$/);
  expect(stderr).not.toContain('\x1b');
});

test('on a terminal, running steps are redrawn with their last output', () => {
  const workspace = new Workspace({ app: { build: 'echo halfway; sleep 1' } });
  const command = `SYNOBUILD_HOME=${workspace.home} TERM=xterm ${REPOSITORY}/bin/synobuild -C ${workspace.root} --runner local -p x64 -v 5.0 app`;
  expect(output('script', '-qec', command, '/dev/null')).toMatch(
    /app build .*halfway[^]*0 of 1 steps done[^]*\x1b\[2A/,
  );
});

test('a finished step is reused, and a change rebuilds what rests on it', async () => {
  const workspace = pair();
  const run = async (...flags) => Object.values(statuses(await workspace.built([...X64, ...flags, 'app']))).join(' ');
  expect(await run('--dry-run')).toBe('planned planned planned');
  expect(existsSync(workspace.path('result_spk'))).toBe(false);
  expect(await run()).toBe('built built built');
  rmSync(workspace.path('result_spk'), { recursive: true });
  expect(await run()).toBe('cached cached cached');
  expect(existsSync(workspace.path('result_spk/app-1-1/app-x86-1-1.spk'))).toBe(true);
  workspace.project('app', { new: '' });
  expect(await run()).toBe('cached built built');
  workspace.project('lib', { new: '' });
  expect(await run()).toBe('built built built');
  expect(await run('--force')).toBe('built built built');
});

test('a cut store entry is built again', async () => {
  const workspace = pair();
  await workspace.built([...X64, 'lib']);
  truncateSync(join(dirname((await workspace.built([...X64, 'lib'])).steps[0].log), 'files.tar'), 10);
  expect(statuses(await workspace.built([...X64, 'lib']))).toEqual({ 'lib:build': 'built' });
});

test('a failure blocks dependents, is not stored, and leaves earlier results alone', async () => {
  const workspace = pair().project('other', { install: installScript() });
  const { packages } = await workspace.built([...X64, 'app']);
  const earlier = readFileSync(packages[0].path);
  workspace.project('lib', { build: 'exit 1' });

  // Without past durations, the longer chain goes first.
  rmSync(join(workspace.home, 'durations.json'));
  const stopped = await workspace.build([...X64, '-j', '1', 'app', 'other']);
  expect(stopped).toMatchObject({ status: 1, ok: false, packages: [] });
  expect(Object.values(statuses(stopped))).toEqual(['failed', 'blocked', 'blocked', 'cancelled', 'cancelled']);
  const continued = await workspace.build([...X64, '-j', '1', '--keep-going', 'app', 'other']);
  expect(continued).toMatchObject({ status: 1, packages: [{ name: 'other' }] });
  expect(Object.values(statuses(continued))).toEqual(['failed', 'blocked', 'blocked', 'built', 'built']);
  expect(readFileSync(packages[0].path)).toEqual(earlier);
});

test('steps of different projects and platforms run at the same time', async () => {
  const gate = await openGate();
  const workspace = new Workspace({ a: { build: gate.wait }, b: { build: gate.wait } });
  const building = workspace.built(['-p', 'x64,bromolow', '-v', '5.0', '--no-share', '-j', '4', 'a', 'b']);
  await until(() => gate.arrivals() === 4);
  gate.open();
  const result = await building;
  expect(result.steps.map(({ status }) => status)).toEqual(['built', 'built', 'built', 'built']);
});

test('several DSM versions get a folder each, and a noarch package is collected once', async () => {
  const workspace = new Workspace({ app: { install: installScript('', 'arch=noarch') } });
  const result = await workspace.built(['-p', 'bromolow cedarview', '-v', '5.0', '-v', '5.1', 'app']);
  expect(paths(workspace, result)).toEqual(['app-1-1/dsm-5.0/app-1-1.spk', 'app-1-1/dsm-5.1/app-1-1.spk']);
  expect(result).toMatchObject({ packages: [{ platforms: ['bromolow', 'cedarview'] }, {}], diagnostics: [] });
});

test('packages for different platforms never overwrite each other', async () => {
  const workspace = new Workspace({
    app: { install: `${installScript()}mv /image/packages/*.spk /image/packages/app.spk` },
  });
  expect(paths(workspace, await workspace.built(['-p', 'x64,bromolow', '-v', '5.0', 'app']))).toEqual([
    'app-1-1/app-bromolow.spk',
    'app-1-1/app-x64.spk',
  ]);
});

test('--debug-package adds the NOSTRIP pass, and --no-package runs no install', async () => {
  const workspace = new Workspace({ app: { install: installScript('echo "$NOSTRIP" > /tmp/payload/pass') } });
  expect(await workspace.built([...X64, '--no-package', 'app'])).toMatchObject({
    steps: [{ phase: 'build' }],
    packages: [],
  });
  const result = await workspace.built([...X64, '--debug-package', 'app']);
  expect(paths(workspace, result)).toEqual(['app-1-1/app-x86-1-1.spk', 'app-1-1/app-x86-1-1_debug.spk']);
  expect(result.packages.map(({ path }) => unpack(path).read('target/pass'))).toEqual(['\n', 'NOSTRIP\n']);
});

test("a package made in install-dev is collected, but not as a dependent's", async () => {
  const workspace = pair().project('lib', { 'install-dev': installScript() });
  expect(paths(workspace, await workspace.built([...X64, 'app']))).toEqual(['app-1-1/app-x86-1-1.spk']);
  expect(paths(workspace, await workspace.built([...X64, 'lib']))).toEqual(['lib-1-1/lib-x86-1-1.spk']);
});

test('a project needs no workspace, and its own results are no part of it', async () => {
  const workspace = new Workspace({
    app: { install: installScript(), depends: '[default]\nall="5.0"', 'sub/file': '' },
  });
  const folder = join(tempFolder(), 'alone');
  renameSync(workspace.path('source/app'), folder);
  const first = await workspace.built(['-p', 'x64'], { cwd: join(folder, 'sub') });
  expect(first.packages[0].path).toBe(join(folder, 'result_spk/alone-1-1/alone-x86-1-1.spk'));
  // With no -p, the deployed platform is taken.
  expect(Object.values(statuses(await workspace.built(['-C', folder, 'alone'])))).toEqual(['cached', 'cached']);
});

test('synobuild.yaml gives defaults, and flags beat it', async () => {
  const workspace = pair();
  writeFiles(workspace.root, { 'synobuild.yaml': 'platforms: [6281, qoriq]\ndsm: 5.0\n' });
  const targets = async (...flags) =>
    (await workspace.built(['--dry-run', ...flags, 'lib'])).steps.flatMap(({ dsm, platforms }) =>
      platforms.map((name) => `${name} ${dsm}`),
    );
  expect(await targets()).toEqual(['6281 5.0', 'qoriq 5.0']);
  expect(await targets('-p', 'X86', '-v', '6.2.4-25556')).toEqual(['x64 6.2']);
});

test.each(RUNNERS)('Ctrl-C on the %s runner exits with 130 and leaves no scratch folder', async (runner) => {
  const workspace = new Workspace({ app: { build: 'echo sleeping; sleep 600' } });
  const { child, output: said, done } = workspace.start(['--json', '--verbose', '--runner', runner, ...X64, 'app']);
  await until(() => said.stderr.includes('sleeping'));
  child.kill('SIGINT');
  const { status, stdout } = await done;
  expect({ status, ...JSON.parse(stdout) }).toMatchObject({ status: 130, ok: false, steps: [{ status: 'cancelled' }] });
  expect(readdirSync(join(workspace.home, 'scratch'))).toEqual([]);
});
