import { join } from 'node:path';
import { existsSync, readFileSync } from 'node:fs';
import { makeSpk } from '../../support/spk';
import { installScript, Workspace, writeFiles, X64 } from '../../support/workspace';

const AARCH64 = readFileSync('/usr/aarch64-linux-gnu/lib/libm.so.6');

test('the command exits with 1 on errors, and rules can be turned off', async () => {
  const [workspace, file] = [new Workspace(), await makeSpk({ info: { version: 'one' } })];
  expect(await workspace.json(['lint', file])).toMatchObject({
    status: 1,
    ok: false,
    diagnostics: [{ code: 'info-version', file: join(file, 'INFO'), line: 2 }],
  });
  expect(await workspace.json(['lint', file, '--ignore', 'info-version'])).toMatchObject({
    status: 0,
    diagnostics: [],
  });
  writeFiles(workspace.root, { 'synobuild.yaml': 'lint:\n  ignore:\n    - info-versoin\n' });
  expect(await workspace.json(['lint', file])).toMatchObject({
    status: 2,
    diagnostics: [{ line: 3, hint: expect.stringContaining('info-version') }],
  });
});

test('a build reports findings, and fails on them only if asked to', async () => {
  const build = 'echo "int main(){}" | $CC -x c - -Wl,-rpath,$PWD -o tool';
  const workspace = new Workspace({ app: { build, install: installScript('cp tool /tmp/payload', 'arch=armada370') } });
  const summary = ({ status, diagnostics }) => [
    status,
    diagnostics.find(({ code }) => code === 'elf-cpu').severity,
    existsSync(workspace.path('result_spk')),
  ];
  expect(summary(await workspace.build([...X64, '--lint', 'fail', 'app']))).toEqual([1, 'error', false]);
  expect(summary(await workspace.json(['lint', ...X64, '--runner', 'local', 'app']))).toEqual([1, 'error', false]);
  expect(summary(await workspace.json([...X64, '--runner', 'local', 'app']))).toEqual([0, 'warning', true]);
  workspace.project('app', { install: installScript('cp tool /tmp/payload') });
  expect((await workspace.built([...X64, '--lint', 'warn', 'app'])).diagnostics.map(({ code }) => code)).toContain(
    'elf-run-path',
  );
});

test('inspect shows what a package holds and reaches', async () => {
  const result = await new Workspace().json([
    'inspect',
    await makeSpk({ info: { arch: 'armv8' }, dsm: '7.2', payload: { 'lib/libm.so': AARCH64 } }),
  ]);
  expect(result).toMatchObject({
    info: { package: 'app' },
    signature: null,
    binaries: [{ path: 'lib/libm.so', cpu: 'aarch64', kind: 'library' }],
  });
  expect(result.reaches[0]).toEqual({ dsm: '7.2', platforms: ['armada37xx', 'rtd1296', 'rtd1619b'] });
});
