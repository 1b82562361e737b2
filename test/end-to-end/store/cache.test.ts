import {
  appendFileSync,
  chmodSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { openGate } from '../../support/gate';
import { installScript, logOf, statuses, tempFolder, until, Workspace, writeFiles, X64 } from '../../support/workspace';

/** app needs lib and other, and refers to docs. */
function family() {
  const workspace = new Workspace({
    lib: { build: 'true', 'data.txt': 'one', 'spare.txt': '' },
    other: { build: 'true' },
    docs: { 'manual.txt': '' },
    app: { depends: '[BuildDependent]\nlib\nother\n[ReferenceOnly]\ndocs\n', build: 'true', install: installScript() },
  });
  symlinkSync('data.txt', workspace.path('source/lib/link'));
  return workspace;
}

const explained = async (workspace, ...args) => {
  const { steps } = await workspace.built([...X64, '--explain', ...args, 'app']);
  const ran = steps.filter(({ status }) => status !== 'cached');
  return Object.fromEntries(ran.map(({ project, phase, reasons }) => [`${project}:${phase}`, reasons.join('; ')]));
};

describe('a change rebuilds what it affects, and --explain names it', () => {
  const workspace = family();
  const lib = (name) => workspace.path('source/lib', name);
  const REPACKED = { 'app:package': 'its build changed' };
  beforeAll(async () =>
    expect(Object.values(await explained(workspace))).toEqual(Array(4).fill('it has not been built for this target')),
  );

  test.each([
    ['data.txt changed', () => writeFileSync(lib('data.txt'), 'two')],
    ['the execute bit of data.txt changed', () => chmodSync(lib('data.txt'), 0o755)],
    ['the link link has another target', () => (rmSync(lib('link')), symlinkSync('spare.txt', lib('link')))],
    ['moved.txt is new; spare.txt is gone', () => renameSync(lib('spare.txt'), lib('moved.txt'))],
    ['SynoBuildConf/build changed', () => appendFileSync(lib('SynoBuildConf/build'), '\ntrue')],
  ])('%s', async (reason, change) => {
    change();
    expect(await explained(workspace)).toEqual({
      'lib:build': reason,
      'app:build': 'the dependency lib changed',
      ...REPACKED,
    });
  });

  test('a reference', async () => {
    writeFiles(workspace.root, { 'source/docs/manual.txt': 'more' });
    expect(await explained(workspace)).toEqual({ 'app:build': 'the reference docs changed', ...REPACKED });
  });

  test('a variable, whose value is not stored', async () => {
    expect(await explained(workspace, '-E', 'TOKEN=first-secret')).toMatchObject({
      'other:build': 'the variable TOKEN is new',
    });
    expect(await explained(workspace, '-E', 'TOKEN=other', '--dry-run')).toMatchObject({
      'other:build': 'the variable TOKEN changed',
    });
    const kept = readdirSync(join(workspace.home, 'steps')).map((key) =>
      readFileSync(join(workspace.home, 'steps', key, 'inputs.json'), 'utf8'),
    );
    expect(kept.join()).not.toContain('first-secret');
    expect(await explained(workspace)).toEqual({});
  });

  test('the tools', async () => {
    writeFiles(workspace.root, { 'synobuild.yaml': 'projects: { app: { tools: jq } }' });
    expect(await explained(workspace, '--dry-run')).toEqual({
      'app:build': 'its libraries, downloads, tools or image changed',
      'app:package': 'its libraries, downloads, tools or image changed; its build changed',
    });
    rmSync(workspace.path('synobuild.yaml'));
  });

  test('a touch, other modes, another -j and a moved checkout rebuild nothing', async () => {
    utimesSync(lib('data.txt'), 1, 1);
    chmodSync(lib('moved.txt'), 0o600);
    const moved = join(tempFolder(), 'elsewhere');
    renameSync(workspace.root, moved);
    workspace.root = moved;
    expect(await explained(workspace, '-j', '7')).toEqual({});
  });

  test('in text, the reasons stand under each step', async () => {
    writeFileSync(lib('data.txt'), 'three');
    const { stdout } = await workspace.run([...X64, '--dry-run', '--explain', 'app']);
    expect(stdout).toMatch(/^planned +lib build \(x64, DSM 5.0\)\n +data.txt changed\ncached +other build/);
  });
});

test('an edit that keeps the size and the date of a remembered file is seen', async () => {
  const workspace = new Workspace({ app: { build: 'cat data', data: 'one' } });
  const file = workspace.path('source/app/data');
  utimesSync(file, 1000, 1000);
  // Files are remembered only once they have settled.
  await sleep(2200);
  await workspace.built([...X64, 'app']);
  expect(readdirSync(join(workspace.home, 'hashes'))).toHaveLength(1);
  writeFileSync(file, 'two');
  utimesSync(file, 1000, 1000);
  expect(logOf(await workspace.built([...X64, 'app']), 'app')).toBe('two');
});

/** A build of app, whose dependency runs until `release` is called. */
async function heldBuild(workspace) {
  const gate = await openGate();
  workspace.project('slow', { build: gate.wait });
  const { done, output } = workspace.start(['--json', '--runner', 'local', ...X64, 'app']);
  await until(gate.arrivals);
  return async () => {
    gate.open();
    await done;
    return JSON.parse(output.stdout);
  };
}

test('a file edited during a build goes into the next one', async () => {
  const workspace = new Workspace({ app: { needs: ['slow'], build: 'cat data', data: 'before' } });
  const release = await heldBuild(workspace);
  workspace.project('app', { data: 'after' });
  expect(logOf(await release(), 'app')).toBe('before');
  expect(logOf(await workspace.built([...X64, 'app']), 'app')).toBe('after');
});

test('a failure is not stored, and deleted results come back from the store', async () => {
  const gate = await openGate('1');
  const workspace = new Workspace({
    app: { build: `${gate.wait}; exit $word`, install: installScript() },
  });
  expect((await workspace.build([...X64, 'app'])).status).toBe(1);
  gate.open('0');
  const [{ path }] = (await workspace.built([...X64, 'app'])).packages;
  const bytes = readFileSync(path);
  rmSync(workspace.path('result_spk'), { recursive: true });
  expect((await workspace.built([...X64, 'app'])).runner).toBeNull();
  expect(readFileSync(path)).toEqual(bytes);
});

describe('pruning', () => {
  const MEGABYTE = 'head -c 1000000 /dev/zero > big';
  const entryOf = (result, project) => join(result.steps.find((step) => step.project === project).log, '..');
  const stored = async (workspace, ...names) => statuses(await workspace.built([...X64, '--dry-run', ...names]));

  test('takes what was used longest ago, by size or by age', async () => {
    const workspace = new Workspace({ a: { build: MEGABYTE }, b: { build: MEGABYTE }, c: { build: MEGABYTE } });
    for (const name of ['a', 'b', 'c', 'a']) await workspace.built([...X64, name]);
    const { areas, limit } = await workspace.json(['cache', 'info']);
    expect([areas.results.entries, Math.round(areas.results.bytes / 1e6), limit]).toEqual([3, 3, 20e9]);

    await workspace.json(['cache', 'prune', '--max-size', '2.5M']);
    expect(await stored(workspace, 'a', 'b', 'c')).toEqual({
      'a:build': 'cached',
      'b:build': 'planned',
      'c:build': 'cached',
    });
    const lastWeek = Date.now() / 1000 - 7 * 86400;
    utimesSync(entryOf(await workspace.built([...X64, 'c']), 'c'), lastWeek, lastWeek);
    expect((await workspace.json(['cache', 'prune', '--older-than', '6d'])).removed).toBe(1);
    expect(await stored(workspace, 'a', 'c')).toEqual({ 'a:build': 'cached', 'c:build': 'planned' });
  });

  test('happens by itself above the limit', async () => {
    const workspace = new Workspace({ a: { build: MEGABYTE }, b: { build: MEGABYTE } });
    for (const name of ['a', 'b']) await workspace.built([...X64, name], { env: { SYNOBUILD_CACHE_SIZE: '1500k' } });
    expect(await stored(workspace, 'a', 'b')).toEqual({ 'a:build': 'planned', 'b:build': 'cached' });
  });

  test('spares what a running build needs', async () => {
    const workspace = new Workspace({
      lib: { build: 'echo made > /made' },
      spare: { build: 'true' },
      app: { needs: ['lib', 'slow'], build: 'cat /made' },
    });
    await workspace.built([...X64, 'lib', 'spare']);
    const release = await heldBuild(workspace);
    expect((await workspace.json(['cache', 'prune', '--max-size', '0'])).removed).toBe(3);
    expect(logOf(await release(), 'app')).toBe('made\n');
  });

  test('a step waits for a lost result below a stored one', async () => {
    const workspace = new Workspace({
      low: { build: 'sleep 0.5; echo low > /low' },
      mid: { needs: ['low'], build: 'true' },
      app: { needs: ['mid'], build: 'cat /low' },
    });
    await workspace.built([...X64, 'mid']);
    rmSync(entryOf(await workspace.built([...X64, 'mid']), 'low'), { recursive: true });
    const result = await workspace.built([...X64, 'app']);
    expect([...Object.values(statuses(result)), logOf(result, 'app')]).toEqual(['built', 'cached', 'built', 'low\n']);
  });

  test.each([
    ['--max-size', 'much'],
    ['--older-than', '30'],
  ])('refuses %s %s', async (...args) => {
    expect(await new Workspace().json(['cache', 'prune', ...args])).toMatchObject({
      status: 2,
      diagnostics: [{ message: expect.stringContaining('such as') }],
    });
  });
});
