/* global DOMParser */
import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { launchBrowser } from '../../support/browser';
import { openGate } from '../../support/gate';
import {
  DOCKER_HOST,
  installScript,
  output,
  statuses,
  tempFolder,
  testWithDocker,
  unpack,
  until,
  Workspace,
  writeFiles,
} from '../../support/workspace';
import { connect, createServer } from 'node:net';

const MATRIX = { projects: ['app'], dsm: ['5.0'], platforms: ['x64', 'bromolow', 'cedarview'] };
const configured = (workspace, settings) => (
  writeFiles(workspace.root, {
    'synobuild.yaml': JSON.stringify({ runner: 'local', lint: { mode: 'off' }, nightly: MATRIX, ...settings }, null, 1),
  }),
  workspace
);
const report = (workspace, name) => readFileSync(workspace.path('result_spk/nightly', name), 'utf8');
const manifestOf = (workspace) => JSON.parse(report(workspace, 'manifest.json'));
const cellsOf = (workspace, ...fields) =>
  manifestOf(workspace).cells.map((cell) => fields.flatMap((name) => cell[name] ?? []).join(' '));

function expectReports(workspace, state, exitCode, failures) {
  expect(manifestOf(workspace)).toMatchObject({ ok: exitCode === 0, state, exitCode });
  expect(report(workspace, 'report.html')).toContain(`<h1>Nightly build ${state}</h1>`);
  expect(report(workspace, 'summary.md')).toContain(`## Nightly build ${state}\n`);
  expect(report(workspace, 'junit.xml').split('<failure ').length - 1).toBe(failures);
}

test('one broken platform shows as exactly that, in every report', async () => {
  const NASTY = '</pre><img src=x onerror=alert(1)> ]]> & `|`';
  const workspace = configured(
    new Workspace({ lib: { build: 'true' }, app: { needs: ['lib'], install: installScript() } }),
  );
  await workspace.run(['nightly']);
  workspace.project('lib', {
    build: `if [ $PLATFORM_ABBR = bromolow ]; then echo '<html><script>größe</script>'; seq 20000; printf '%s\\1\\n' '${NASTY}'; exit 1; fi`,
  });
  expect(await workspace.json(['nightly'])).toMatchObject({
    status: 1,
    packages: [{ platforms: ['cedarview'] }, { platforms: ['x64'] }],
  });
  expect(manifestOf(workspace).cells.map(({ status, change }) => [status, change])).toEqual([
    ['failed', 'broke'],
    ['built', undefined],
    ['built', undefined],
  ]);
  expect(report(workspace, 'summary.md')).toContain(`| app | 5.0 | 2 of 3 | bromolow (blocked by lib) |`);
  expect(report(workspace, 'summary.md')).toContain(`\n    ${NASTY}`);
  const [{ logFile }] = manifestOf(workspace).failures;
  expect(report(workspace, 'summary.md')).toContain(`](${logFile})`);

  // As an artifact, away from the workspace and the store.
  const artifact = tempFolder();
  cpSync(workspace.path('result_spk/nightly'), artifact, { recursive: true });
  const browser = await launchBrowser();
  try {
    const page = await browser.newPage();
    await page.goto(pathToFileURL(join(artifact, 'report.html')).href);
    expect(await page.locator('td.blocked').getAttribute('title')).toMatch(
      /^app, bromolow on DSM 5.0: blocked by lib, broke/,
    );
    const signs = await page.locator('.legend b').allTextContents();
    expect([signs.length, new Set(signs).size]).toEqual([8, 8]);
    await page.locator('td.blocked a').click();
    expect(await page.locator(':target pre').allTextContents()).toEqual([
      expect.stringContaining(NASTY),
      expect.stringContaining(`20000\n${NASTY}\n`),
    ]);
    expect([await page.locator('img').count(), await page.locator('.lane span').count()]).toEqual([0, 7]);
    const failures = await page.evaluate(
      (xml) => {
        const junit = new DOMParser().parseFromString(xml, 'text/xml');
        return [...junit.querySelectorAll('failure, parsererror')].map((node) => [
          node.parentElement.getAttribute('name'),
          node.textContent,
        ]);
      },
      report(workspace, 'junit.xml'),
    );
    expect(failures).toEqual([['bromolow on DSM 5.0', expect.stringContaining(NASTY)]]);
    expect(failures[0][1]).toContain(logFile);
    await page.locator(':target a').click();
    await page.waitForURL(pathToFileURL(join(artifact, logFile)).href);
    expect(await page.textContent('pre')).toMatch(/^<html><script>größe.*\n1\n2\n[^]*\n20000\n<\/pre>/);
    expect(await page.locator('script, img').count()).toBe(0);
  } finally {
    await browser.close();
  }

  await workspace.project('lib', { build: 'true' }).run(['nightly']);
  expect(readdirSync(workspace.path('result_spk/nightly/logs'))).toEqual([]);
  expect(report(workspace, 'summary.md')).toContain('**Mended since the last run:** app on DSM 5.0 (bromolow)');
});

test('a project that cannot be planned fails with those that need it, and the others are built', async () => {
  const projects = {
    app: { needs: ['typo'] },
    cycle: { needs: ['cycle2'] },
    good: { install: installScript() },
    half: { depends: '[BuildDependent:x64]\nnowhere\n' },
    kernel: { build: 'make -C $KSRC', Makefile: 'obj-m += a.o' },
    typo: { needs: ['godo'] },
    version: { depends: '[default]\nall="9.9"\n' },
  };
  const workspace = configured(new Workspace({ ...projects, cycle2: { needs: ['cycle'] } }), {
    nightly: { projects: Object.keys(projects), dsm: '5.0', platforms: ['bromolow', 'x64'] },
  });
  expect(await workspace.json(['nightly'])).toMatchObject({ status: 2, ok: false, packages: [{}, {}] });
  expectReports(workspace, 'failed', 2, 11);
  const { cells, failures } = manifestOf(workspace);
  const causes = cells.map(({ project, failure }) => `${project} ${failures[failure]?.diagnostic.code ?? 'passed'}`);
  expect([...new Set(causes)]).toEqual([
    'app missing-project',
    'cycle dependency-cycle',
    'good passed',
    'half passed',
    'half missing-project',
    'kernel needs-kernel',
    'typo missing-project',
    'version unknown-version',
  ]);
  expect(cellsOf(workspace, 'project', 'blockedBy')).toEqual(expect.arrayContaining(['app typo', 'typo', 'kernel']));
  expect(report(workspace, 'summary.md')).toContain('3 of 14 passed, 11 failed.');
  expect(report(workspace, 'summary.md')).toContain('An error in typo stops app on DSM 5.0 (bromolow, x64); typo');
  expect((await workspace.json(['nightly', 'typo'])).status).toBe(2);
  expect(cellsOf(workspace, 'project', 'status')).toEqual(['typo failed', 'typo failed']);
});

test('bad settings and a missing runner are reported, and neither they nor a subset erase the history', async () => {
  const nightly = { ...MATRIX, projects: ['app', 'other'], platforms: ['x64'] };
  const workspace = configured(new Workspace({ app: { build: 'exit 1' }, other: { build: 'true' } }), { nightly });
  // As the release before `history` wrote it.
  const cells = [{ project: 'app', dsm: '5.0', platform: 'x64', status: 'cached', seconds: 0 }];
  writeFiles(workspace.root, { 'result_spk/nightly/manifest.json': JSON.stringify({ format: 1, ok: true, cells }) });
  const env = { DOCKER_HOST: `unix://${workspace.path('none.sock')}` };
  expect((await workspace.json(['nightly', '--runner', 'docker'], { env })).status).toBe(3);
  expectReports(workspace, 'failed', 3, 1);
  expect((await configured(workspace, { nightly, jobs: 'many' }).json(['nightly'])).status).toBe(2);
  expectReports(workspace, 'failed', 2, 1);
  await configured(workspace, { nightly }).run(['nightly']);
  expect(cellsOf(workspace, 'project', 'change')).toEqual(['app broke', 'other']);
  await workspace.run(['nightly', 'other']);
  expectReports(workspace, 'passed', 0, 0);
  expect(cellsOf(workspace, 'project', 'status')).toEqual(['other cached']);
  expect(report(workspace, 'summary.md')).toContain('not built this time:** app on DSM 5.0 (x64)');
  await workspace.project('app', { build: 'true' }).run(['nightly', '--no-package']);
  expect(cellsOf(workspace, 'project', 'change')).toEqual(['app', 'other']);
  await workspace.run(['nightly']);
  expect(cellsOf(workspace, 'project', 'change')).toEqual(['app mended', 'other']);
  output('mv', workspace.path('source'), workspace.path('gone'));
  expect((await workspace.json(['nightly'])).status).toBe(2);
  expectReports(workspace, 'failed', 2, 1);
});

test('a package that DSM will refuse has a mark of its own, and counts as failed where lint fails the run', async () => {
  const workspace = configured(new Workspace({ app: { install: installScript('', 'arch=noarch') } }), {
    nightly: { projects: ['app'], dsm: '7.2', platforms: ['avoton', 'denverton'] },
  });
  expect((await workspace.run(['nightly', '--lint', 'warn'])).stderr).toContain('DSM will refuse or cannot run 2 of');
  expectReports(workspace, 'passed', 0, 0);
  expect(cellsOf(workspace, 'status', 'lint')).toEqual(['built refused', 'built refused']);
  expect(report(workspace, 'report.html').match(/<td class="refused [^>]*><a href="#Findings"[^>]*>!</g)).toHaveLength(
    2,
  );
  expect((await workspace.run(['nightly', '--lint', 'fail'])).stderr).toContain('\n0 of 2 passed, 2 failed.');
  expectReports(workspace, 'failed', 1, 2);
  expect(cellsOf(workspace, 'status', 'lint', 'change')).toEqual(['cached failed broke', 'cached failed broke']);
  expect(report(workspace, 'summary.md')).toContain('| app | 7.2 | 0 of 2 | avoton, denverton |');
});

test('exclusions and settings of projects shape the matrix', async () => {
  const nightly = {
    projects: ['a', 'b'],
    dsm: ['6.2', '7.2'],
    platforms: ['armv7', 'x64'],
    exclude: [{ projects: 'a', dsm: '7.2', platforms: 'alpine4k' }],
  };
  const workspace = configured(new Workspace({ a: { build: '' }, b: { build: '' } }), {
    nightly,
    projects: { b: { dsm: '7.2', platforms: 'monaco' } },
  });
  const { steps } = await workspace.json(['nightly', '--dry-run']);
  expect(steps.map(({ project, dsm, platforms }) => `${project} ${dsm} ${platforms}`)).toEqual([
    'a 6.2 alpine,alpine4k',
    'a 6.2 x64',
    'a 7.2 alpine',
    'b 7.2 monaco',
  ]);
});

test.each([
  ['nightly:\n  projects: [app]\n  platforms: [x64, avotn]\n  dsm: 5.0\n', 3, 20, 'avoton'],
  ['nightly:\n  projects: [ap]\n', 2, 14, 'app'],
  ['nightly:\n  exclude:\n    - platform: x64\n', 3, 7, 'platforms'],
])('a fault in %j has its line and column', async (text, line, column, meant) => {
  const workspace = new Workspace({ app: { build: '' } });
  writeFiles(workspace.root, { 'synobuild.yaml': text });
  expect(await workspace.json(['nightly'])).toMatchObject({
    status: 2,
    diagnostics: [{ line, column, hint: expect.stringContaining(`Did you mean ${meant}`) }],
  });
});

test('a build number is stamped into packages without a new build', async () => {
  const workspace = configured(
    new Workspace({ app: { build: 'true', install: installScript('', 'version=1-$BUILD') } }),
    { packageEnv: ['BUILD'] },
  );
  await workspace.run(['nightly', '-p', 'x64'], { env: { BUILD: '1' } });
  const result = await workspace.json(['nightly', '-p', 'x64'], { env: { BUILD: '2' } });
  expect(statuses(result)).toEqual({ 'app:build': 'cached', 'app:package': 'built' });
  expect(unpack(result.packages[0].path).read('INFO')).toContain('version="1-2"');
});

test('a network fault is retried, but not a failed compile or a time-out', async () => {
  const gates = await Promise.all([openGate(), openGate('go'), openGate('go')]);
  const workspace = new Workspace({
    flaky: { build: `${gates[0].wait}; [ $word = up ] || { echo "curl: (6) Could not resolve host: x"; exit 6; }` },
    broken: { build: `${gates[1].wait}; $CC -c gone.c` },
    slow: { build: `${gates[2].wait}; sleep 600` },
  });
  void until(gates[0].arrivals).then(() => {
    gates[0].open('down');
    gates[0].open('up');
  });
  configured(workspace, {
    nightly: { ...MATRIX, projects: ['flaky', 'broken', 'slow'] },
    projects: { slow: { timeout: 1 } },
  });
  expect(statuses(await workspace.json(['nightly']))).toEqual({
    'broken:build': 'failed',
    'flaky:build': 'built',
    'slow:build': 'failed',
  });
  expect(gates.map((gate) => gate.arrivals())).toEqual([2, 1, 1]);
});

testWithDocker('a fault of the engine is retried', async () => {
  const workspace = configured(new Workspace({ app: { build: 'true' } }), { runner: 'docker' });
  // The runner gets over two by itself: that of listing the image, and that of a waiting container.
  let faults = 3;
  const proxy = createServer((client) => {
    const engine = connect(DOCKER_HOST.replace('unix://', ''));
    client.on('data', (chunk) =>
      /^POST \S+\/start/.test(chunk) && faults-- > 0 ? client.destroy() : engine.write(chunk),
    );
    for (const socket of [client, engine]) socket.on('error', () => undefined);
    engine.pipe(client).on('close', () => engine.destroy());
  }).listen(workspace.path('engine.sock'));
  const result = await workspace
    .json(['nightly'], { env: { DOCKER_HOST: `unix://${workspace.path('engine.sock')}` } })
    .finally(() => proxy.close());
  expect(result).toMatchObject({
    status: 0,
    stderr: expect.stringContaining('trying again after: The Docker engine failed'),
  });
});

test('an interrupted run says so in every report, and the next goes on where it stopped', async () => {
  const gate = await openGate();
  const workspace = configured(
    new Workspace({
      lib: { build: 'true' },
      app: { needs: ['lib'], build: gate.wait },
    }),
  );
  for (const [signal, status, state] of [
    ['SIGKILL', null, 'running'],
    ['SIGINT', 130, 'interrupted'],
  ]) {
    const { child, output, done } = workspace.start(['nightly']);
    await until(() => output.stderr.includes('started  app'));
    child.kill(signal);
    expect((await done).status).toBe(status);
    expectReports(workspace, state, status, 1);
  }
  gate.open();
  expect(statuses(await workspace.json(['nightly']))).toEqual({ 'lib:build': 'cached', 'app:build': 'built' });
});
