import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import {
  DOCKER_HOST,
  installScript,
  logOf,
  output,
  REPOSITORY,
  RUNNERS,
  tempFolder,
  testWithDocker,
  until,
  Workspace,
  X64,
} from '../../support/workspace';

const pair = (runner) =>
  new Workspace(
    {
      lib: { build: 'sleep 0.2; echo lib > /lib.txt' },
      app: { needs: ['lib'], install: installScript('cp /lib.txt /tmp/payload') },
    },
    runner,
  );
const containersOf = (pid) =>
  (DOCKER_HOST ? output('docker', '--host', DOCKER_HOST, 'ps', '-a', '--format={{.Label "synobuild.owner"}}') : '')
    .split('\n')
    .filter((owner) => owner.endsWith(`-${pid}`));
const isRunning = (word) => spawnSync('pgrep', ['-f', word]).status === 0;
const KILLS = Number(process.env.KILL_POINTS ?? 2);

describe.each(RUNNERS)('on the %s runner', (runner) => {
  test.each(['SIGINT', 'SIGTERM'])('%s ends even a script that ignores it, and leaves nothing', async (signal) => {
    const nap = `sleep 9${process.pid}`;
    const workspace = new Workspace({ app: { build: `trap '' INT TERM; setsid ${nap} & echo sleeping; ${nap}` } });
    const { child, output: said, done } = workspace.start(['--verbose', '--runner', runner, ...X64, 'app']);
    await until(() => said.stderr.includes('sleeping'));
    child.kill(signal);
    expect((await done).status).toBe(130);
    await until(() => !isRunning(nap));
    expect([containersOf(child.pid), readdirSync(join(workspace.home, 'scratch'))]).toEqual([[], []]);
    expect(readFileSync('/proc/mounts', 'utf8')).not.toContain(workspace.home);
  });

  test('kill -9 ends a silent script, with no further run', async () => {
    const nap = `sleep 8${process.pid}`;
    const workspace = new Workspace({ app: { build: `setsid ${nap} & echo sleeping; ${nap}` } });
    const { child, output: said, done } = workspace.start(['--verbose', '--runner', runner, ...X64, 'app']);
    await until(() => said.stderr.includes('sleeping') && isRunning(nap));
    child.kill('SIGKILL');
    await done;
    await until(() => !isRunning(nap));
    expect(isRunning(workspace.home)).toBe(false);
  });

  test('after kill -9 at seeded points, the next run sweeps up and gives the right bytes', async () => {
    const started = Date.now();
    const [{ sha256 }] = (await pair(runner).built([...X64, 'app'])).packages;
    const span = Math.min(Date.now() - started, 3000);
    for (const thousandths of fc.sample(fc.noBias(fc.nat(1000)), { seed: 8, numRuns: KILLS })) {
      const workspace = pair(runner);
      const { child, done } = workspace.start(['--runner', runner, ...X64, 'app']);
      await sleep((span * thousandths) / 1000);
      child.kill('SIGKILL');
      await done;
      expect((await workspace.built([...X64, 'app'])).packages).toMatchObject([{ sha256 }]);
      expect([
        readdirSync(workspace.path('result_spk')),
        readdirSync(join(workspace.home, 'scratch')),
        containersOf(child.pid),
      ]).toEqual([['app-1-1'], [], []]);
    }
  }, 3_000_000);

  test('two runs at once do each step once, and both succeed', async () => {
    const workspace = pair(runner);
    const results = await Promise.all([workspace.built([...X64, 'app']), workspace.built([...X64, 'app'])]);
    expect(results.flatMap(({ steps }) => steps.filter(({ status }) => status === 'built'))).toHaveLength(3);
    expect(results[0].packages).toEqual(results[1].packages);
  });

  test('a script cannot hang on input, or print without end', async () => {
    const workspace = new Workspace(
      { asks: { build: 'read answer || read answer </dev/tty || echo none' }, babbles: { build: 'yes' } },
      runner,
    );
    expect(logOf(await workspace.built([...X64, 'asks']), 'asks')).toContain('none');
    expect(await workspace.build([...X64, 'babbles'], { env: { SYNOBUILD_LOG_SIZE: '5M' } })).toMatchObject({
      status: 1,
      diagnostics: [{ code: 'log-limit', line: 1 }],
    });
  });

  test("links in sources, layers and results do not lead to the host's files", async () => {
    const secret = join(tempFolder(), 'secret');
    writeFileSync(secret, 'of the host');
    const workspace = new Workspace({}, runner);
    workspace.project('lib', { build: `ln -s ${secret} /leak; ln -s ${join(secret, '..')} /folder` });
    workspace.project('app', {
      needs: ['lib'],
      build: 'cat link /leak || true; echo changed > /folder/secret || true',
      install: installScript(`ln -s ${secret} /image/packages/leak.spk`),
    });
    output('ln', '-s', secret, workspace.path('source/app/link'));
    const result = await workspace.built([...X64, 'app']);
    expect(logOf(result, 'app')).not.toContain('of the host');
    expect([readFileSync(secret, 'utf8'), readdirSync(workspace.path('result_spk/app-1-1'))]).toEqual([
      'of the host',
      ['app-x86-1-1.spk'],
    ]);
  });

  const bigFile = { install: installScript('head -c 3000000 /dev/urandom > /tmp/payload/big') };
  const bigObject = { build: 'echo "char big[3000000] = {1};" >big.c\n$CC -c big.c 2>/dev/null' };
  const forgiven = { build: 'head -c 600000 /dev/urandom >a\ncp a b 2>/dev/null\nrm a b' };
  test.each([
    ['result_spk', bigFile],
    ['store', bigFile],
    ...(runner === 'local'
      ? [
          ['store', bigObject],
          ['store', forgiven],
        ]
      : []),
  ])('a full disk under %s is named, and no partial package shows (%#)', (full, app) => {
    const workspace = new Workspace({ app });
    const folder = full === 'store' ? join(workspace.home, 'scratch') : workspace.path(full);
    const command = [
      join(REPOSITORY, 'bin', 'synobuild'),
      '--json',
      '--runner',
      runner,
      '--lint',
      'off',
      ...X64,
      'app',
    ];
    const env = {
      PATH: process.env.PATH,
      DOCKER_HOST,
      SYNOBUILD_HOME: full === 'store' ? tempFolder() : workspace.home,
    };
    const mounted = full === 'store' ? [env.SYNOBUILD_HOME, workspace.home] : [folder, ''];
    const { status, stdout, stderr } = spawnSync(
      'unshare',
      ['-Urm', 'bash', join(REPOSITORY, 'test', 'support', 'small-disk.sh'), ...mounted, ...command],
      { cwd: workspace.root, env, encoding: 'utf8' },
    );
    const { diagnostics } = JSON.parse(stdout);
    expect([status, diagnostics]).toMatchObject([
      3,
      [{ message: expect.stringContaining(`The disk of ${mounted[0]} `) }],
    ]);
    expect(diagnostics[0].hint.includes('SYNOBUILD_HOME')).toBe(full === 'store');
    expect(stderr).toMatch(/^results:$/m);
  });
});

testWithDocker('an engine that goes away in the middle of a step is named as the cause', async () => {
  const [workspace, sockets] = [new Workspace({ app: { build: 'echo sleeping; sleep 20' } }), []];
  const proxy = createServer((client) => {
    const engine = connect(DOCKER_HOST.replace('unix://', ''));
    sockets.push(...[client, engine].map((socket) => socket.on('error', () => undefined)));
    client.pipe(engine).pipe(client);
  }).listen(workspace.path('engine.sock'));
  const { output: said, done } = workspace.start(['--json', '--verbose', ...X64, 'app'], {
    env: { DOCKER_HOST: `unix://${workspace.path('engine.sock')}` },
  });
  await until(() => said.stderr.includes('sleeping'));
  proxy.close();
  for (const socket of sockets) socket.destroy();
  const { status, stdout } = await done;
  expect([status, JSON.parse(stdout).diagnostics.map(({ code }) => code)]).toEqual([3, ['engine']]);
});

test('after kill -9 at seeded points of a deploy, the next one sweeps up and gives the same bytes', async () => {
  const deploy = ['env', 'deploy', '--runner', 'local', ...X64, '-t', join(REPOSITORY, '.cache', 'stand-ins')];
  const fresh = () => Object.assign(Workspace.withExamples(), { home: tempFolder() });
  const finish = async (workspace) => {
    expect((await workspace.json(deploy)).status).toBe(0);
    const [{ sha256 }] = (await workspace.built([...X64, 'myproject'])).packages;
    const left = readdirSync(join(workspace.home, 'scratch'));
    output('rm', '-rf', workspace.home);
    return [sha256, left];
  };
  const started = Date.now();
  const [expected] = await finish(fresh());
  const span = Date.now() - started;
  for (const thousandths of fc.sample(fc.noBias(fc.nat(1000)), { seed: 9, numRuns: KILLS - 1 })) {
    const workspace = fresh();
    const { child, done } = workspace.start(deploy);
    await sleep((span * thousandths) / 1000);
    child.kill('SIGKILL');
    await done;
    expect(await finish(workspace)).toEqual([expected, []]);
  }
}, 3_000_000);
