import { chmodSync } from 'node:fs';
import { installScript, output, RUNNERS, unpack, Workspace, writeFiles, X64 } from '../../support/workspace';

test('scripts run without their execute bits, and are packed with them', async () => {
  const workspace = new Workspace({
    app: {
      'INFO.sh': 'echo package=app; echo version=1',
      'tools/generate': '#!/bin/sh\necho made',
      'scripts/postinst': 'exit 0',
      install: installScript(
        'tools/generate >/tmp/payload/made || exit 1; ./INFO.sh || exit 1; cp -r scripts /tmp/spk',
      ),
    },
  });
  chmodSync(workspace.path('source/app/tools/generate'), 0o644);
  const { packages } = await workspace.built([...X64, 'app']);
  expect(output('tar', '-tvf', packages[0].path, 'scripts/postinst')).toMatch(/^-rwxr-xr-x/);
});

test('the owners that an install script sets reach the package, alike on both runners', async () => {
  const install = installScript(`cd /tmp/payload; mkdir web; touch plain web/page; chown -R http:http web
    install -o 7 -g 1234 plain installed; cp -a web copied; tar --owner=55 -cf inner.tar plain`);
  const built = await Promise.all(
    RUNNERS.map((runner) => new Workspace({ app: { install } }, runner).built([...X64, 'app'])),
  );
  expect(new Set(built.map(({ packages }) => packages[0].sha256)).size).toBe(1);
  const spk = unpack(built[0].packages[0].path);
  const owners = (archive) =>
    Object.fromEntries(
      output('tar', '--numeric-owner', '-tvf', spk.path(archive))
        .trim()
        .split('\n')
        .map((line) => [line.split(' ').at(-1), line.split(' ')[1]]),
    );
  expect(owners('package.tgz')).toMatchObject({
    plain: '0/0',
    'web/page': '1023/1023',
    'copied/page': '1023/1023',
    installed: '7/1234',
  });
  expect(owners('target/inner.tar')).toEqual({ plain: '55/0' });
});

describe.each(RUNNERS)('on the %s runner', (runner) => {
  test.each([
    ['memory', 'python3 -c \'import time; held = b"x" * 400_000_000; time.sleep(100)\'', 'used'],
    ['disk', 'head -c 150M /dev/zero >/tmp/large; sleep 100', 'wrote'],
    ['disk', 'head -c 101M /dev/zero >/tmp/large', 'wrote'],
  ])('a step is held to its %s: %s', async (kind, build, verb) => {
    const result = await new Workspace({ app: { build } }, runner).build([...X64, `--step-${kind}`, '100M', 'app']);
    const message = expect.stringContaining(`${verb} more than the 100 MB that --step-${kind} allows`);
    expect(result).toMatchObject({ status: 1, diagnostics: [{ code: `${kind}-limit`, message }] });
  });

  test("a step within its project's own limits passes", async () => {
    const workspace = new Workspace({ app: { build: 'head -c 70M /dev/zero >/tmp/large; sleep 0.3' } }, runner);
    writeFiles(workspace.root, {
      'synobuild.yaml': 'stepDisk: 20M\nstepMemory: 1G\nprojects: { app: { stepDisk: 100M } }',
    });
    expect((await workspace.build([...X64, 'app'])).diagnostics).toEqual([]);
  });
});
