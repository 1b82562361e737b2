import { spawnSync } from 'node:child_process';
import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { findProgram } from '../../../src/support/process';
import { smallest32BitProgram } from '../../../src/doctor/x86-32';
import { helpTexts } from '../../support/help';
import { inShell } from '../../support/in-shell';
import { KERNEL_RUNS_32_BITS } from '../../support/stand-ins';
import { tempFolder, Workspace, writeFiles } from '../../support/workspace';

test('every command has help with an example', async () => {
  const texts = Object.entries(await helpTexts(new Workspace()));
  expect(texts.length).toBeGreaterThan(20);
  expect(texts.filter(([, text]) => !/Examples:\n {2}synobuild /.test(text))).toEqual([]);
});

test('a model stands for its platform', async () => {
  const workspace = Workspace.withExamples();
  expect((await workspace.built(['--dry-run', '-p', 'ds920+', 'myproject'])).steps[0].platforms).toEqual([
    'geminilake',
  ]);
  const { platforms, models } = await workspace.json(['platforms', 'DS115j']);
  expect(models).toEqual([{ name: 'DS115j', platform: 'armada370', from: '5.0', to: '7.1' }]);
  expect([platforms[0], platforms.at(-1)]).toMatchObject([
    { dsm: '5.0', cpu: 'armv7' },
    { dsm: '7.1', glibc: '2.26' },
  ]);
  expect((await workspace.build(['-p', 'DS921+', 'myproject'])).diagnostics[0].hint).toContain('DS920+');
  expect((await workspace.build(['-p', 'DS115j', '-v', '7.2', 'myproject'])).diagnostics[0].code).toBe(
    'unknown-target',
  );
});

test.each([
  ['rehe', 'rehearse'],
  ['myp', 'myproject'],
  ['-p x64,rtd12', 'x64,rtd1296'],
  ['env deploy --runner l', 'local'],
  ['nightly --report', '--report-dir'],
])('bash and zsh complete "%s"', (typed, expected) => {
  const [workspace, count] = [Workspace.withExamples(), typed.split(' ').length];
  const bash = `source <(synobuild completion bash); COMP_WORDS=(synobuild ${typed}) COMP_CWORD=${count}; _synobuild; echo "\${COMPREPLY[@]}"`;
  const zsh = `compdef() { : }; compadd() { echo \${(P)2} }; source <(synobuild completion zsh); words=(synobuild ${typed}) CURRENT=${count + 1}; _synobuild`;
  expect([inShell(workspace, 'bash', bash).stdout, inShell(workspace, 'zsh', zsh).stdout]).toEqual([
    `${expected}\n`,
    `${expected}\n`,
  ]);
});

test('doctor passes a working machine, and one without mmdebstrap needs only a mirror', async () => {
  const workspace = new Workspace();
  const statusOf = ({ checks }, name) => checks.find((check) => check.name === name);
  expect(statusOf(await workspace.json(['doctor']), 'local runner').status).not.toBe('error');
  mkdirSync(workspace.path('bin'));
  symlinkSync(findProgram('xz'), workspace.path('bin', 'xz'));
  workspace.home = tempFolder();
  const bare = await workspace.json(['doctor'], {
    env: { PATH: workspace.path('bin'), DOCKER_HOST: `unix://${workspace.home}/none` },
  });
  expect([bare.status, statusOf(bare, 'docker runner').status, statusOf(bare, 'xz').status]).toEqual([
    3,
    'error',
    'ok',
  ]);
  expect(statusOf(bare, 'mmdebstrap')).toMatchObject({
    status: 'ok',
    found: expect.stringContaining('http://127.0.0.1:1/debian'),
  });
});

test('doctor tells whether the kernel runs 32-bit programs', async () => {
  const { checks } = await new Workspace().json(['doctor']);
  expect(checks.find(({ name }) => name === '32-bit programs').status).toBe(KERNEL_RUNS_32_BITS ? 'ok' : 'warning');
  const probe = join(tempFolder(), 'probe');
  writeFileSync(probe, smallest32BitProgram(), { mode: 0o700 });
  expect(spawnSync('qemu-i386', [probe]).status).toBe(0);
});

test('doctor explains a system that refuses user namespaces', async () => {
  const workspace = new Workspace();
  writeFiles(workspace.root, { 'bin/unshare': '#!/bin/sh\necho "unshare: Operation not permitted"; exit 1' });
  const { checks } = await workspace.json(['doctor'], {
    env: { PATH: `${workspace.path('bin')}:${process.env.PATH}` },
  });
  expect(checks.find(({ name }) => name === 'local runner').fix).toMatch(
    /apparmor_restrict_unprivileged_userns=0.*seccomp=unconfined/s,
  );
});

test('NO_COLOR turns colours off', async () => {
  const said = async (env) => (await new Workspace().run(['platforms', 'nothing'], { env })).stderr;
  expect(
    [await said({ FORCE_COLOR: '1' }), await said({ FORCE_COLOR: '1', NO_COLOR: '1' })].map((text) =>
      text.includes('\x1b['),
    ),
  ).toEqual([true, false]);
});
