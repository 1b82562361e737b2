import { installScript, RUNNERS, Workspace, X64 } from '../../support/workspace';

/** Builds, then runs the command that the failure names, with `probe` as its input. */
async function reopen(files, probe, { runner = 'local', flags = [] } = {}) {
  const workspace = new Workspace({ app: files }, runner);
  const { diagnostics } = await workspace.build([...X64, ...flags, 'app']);
  const [, ...args] = diagnostics[0].shell.split(' ');
  return workspace.run(args, { input: probe });
}

test.each(RUNNERS)("--failed stops at the failure, with the script's state, on the %s runner", async (runner) => {
  const build = `
    trap 'rm -rf /tmp/work' EXIT
    greet() { echo "hello $1"; }
    mkdir /tmp/work; cd /tmp/work
    for name in one two three; do
      [ $name = two ] || echo 'int a;' > $name.c
      $CC -c $name.c
    done
    rm *.o`;
  const { status, stdout, stderr } = await reopen({ build }, 'pwd; ls; greet $name; exit 4', { runner });
  expect([status, stdout]).toEqual([4, '/tmp/work\none.c\none.o\nhello two\n']);
  expect(stderr).toContain('The script would go on at app/SynoBuildConf/build:5');
});

test.each([
  ['an exit in a function', 'f() { local step=2; exit 1; }\ntrap "step=gone" EXIT\nf'],
  ['set -e', 'set -eu\nstep=2\nfalse\nstep=3'],
  ['the last command', 'trap "step=gone" EXIT\nstep=2\nfalse'],
  ['a line that says Error:', 'step=2\necho "Error: no"\nstep=3'],
  ['a subshell', '(\n  step=2\n  $CC -c gone.c\n  step=3\n)\nstep=4'],
  ['a pipeline', 'step=2\n$CC -c gone.c | cat\nstep=3'],
  ['a syntax error', 'step=2\nfi\nstep=3'],
])('--failed stops at %s', async (_, build) => {
  const files = { build, 'install-dev': 'touch /too-far' };
  expect((await reopen(files, 'echo $step; ls /too-far')).stdout).toBe('2\n');
});

test('--failed says so if the last command failed, and the project may be the one that you are in', async () => {
  const workspace = new Workspace({ app: { build: 'false' } });
  const args = ['-C', 'source/app', 'shell', '--runner', 'local', ...X64, '--failed', '--', 'echo', '--', 'app'];
  expect(await workspace.run(args)).toMatchObject({
    stdout: '-- app\n',
    stderr: expect.stringContaining("Stopped at the script's end"),
  });
});

test('--failed stops before a command that ran out of time', async () => {
  const { stdout } = await reopen({ build: 'step=2\nsleep 600' }, 'echo $step', { flags: ['--timeout', '1'] });
  expect(stdout).toBe('2\n');
});

test('--failed runs the scripts before the one that failed whole', async () => {
  const files = { build: 'trap "touch /cleaned" EXIT\nstep=1', 'install-dev': 'step=2\nexit 1' };
  expect((await reopen(files, 'echo $step; ls /cleaned')).stdout).toBe('2\n/cleaned\n');
});

test('--failed opens a package step, also where only its result was at fault', async () => {
  const copying = await reopen({ install: installScript('cp gone /tmp/payload') }, 'echo "[$package]"; ls /tmp/spk');
  expect(copying.stdout).toBe('[]\n');
  expect((await reopen({ install: 'step=2' }, 'echo $step')).stdout).toBe('2\n');
});

test('--failed needs no earlier build, and says so if the step passes', async () => {
  const workspace = new Workspace({ bad: { build: 'n=1\n$CC -c gone.c\nn=2' }, good: { build: 'n=1\nn=2' } });
  const open = (name) => workspace.run(['shell', '--runner', 'local', ...X64, '--failed', name], { input: 'echo $n' });
  expect(await open('bad')).toMatchObject({ status: 0, stdout: '1\n' });
  expect(await open('good')).toMatchObject({ stdout: '2\n', stderr: expect.stringContaining('does not fail') });
});
