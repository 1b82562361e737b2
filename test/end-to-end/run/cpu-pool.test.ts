import { logOf, RUNNERS, Workspace, X64 } from '../../support/workspace';

describe.each(RUNNERS)('on the %s runner', (runner) => {
  test('steps together run no more compilers than -j allows, and no fewer', async () => {
    // Each compilation waits in a pipe for its header, and so shows when it has a CPU.
    const build = `
      for n in 1 2 3; do
        mkfifo $n.h; echo "#include \\"$n.h\\"" > $n.c
        CCACHE_DISABLE=1 $CC -c $n.c &
        (exec 3>$n.h; date '+%s%N +' >> trace; sleep 0.7; date '+%s%N -' >> trace) &
      done; wait`;
    const workspace = new Workspace(
      { a: { build }, b: { build }, app: { needs: ['a', 'b'], build: "sort ../?/trace | cut -d' ' -f2" } },
      runner,
    );
    const trace = logOf(await workspace.built([...X64, '-j', '2', 'app']), 'app')
      .trim()
      .split('\n');
    let running = 0;
    expect([trace.length, Math.max(...trace.map((sign) => (running += sign === '+' ? 1 : -1)))]).toEqual([12, 2]);
  });
});

test('a step that gives way holds none of the CPUs of the others, unless -j sets a limit', async () => {
  const build = `
    for n in $(seq $JOBS); do mkfifo $n.h; echo "#include \\"$n.h\\"" > $n.c; CCACHE_DISABLE=1 $CC -c $n.c & exec {pipe}>$n.h; done
    flock -n /.synobuild/cpus/0 echo free || echo taken`;
  const files = Object.fromEntries(Array.from({ length: 50 }, (_, index) => [`${index}.txt`, '']));
  const seen = async (...flags) =>
    logOf(
      await new Workspace({ long: { build: 'true', ...files }, short: { build } }).built([
        ...X64,
        ...flags,
        'long',
        'short',
      ]),
      'short',
    );
  expect([await seen(), await seen('-j', '2')]).toEqual(['free\n', 'taken\n']);
});

test('a CPU comes back when its compiler is killed', async () => {
  const build = `mkfifo stuck.h; echo '#include "stuck.h"' > stuck.c; echo 'int a;' > a.c
    set -m; CCACHE_DISABLE=1 $CC -c stuck.c & exec 3>stuck.h; kill -KILL -$!
    $CC -c a.c && echo compiled`;
  expect(
    logOf(await new Workspace({ app: { build } }).built([...X64, '-j', '1', '--timeout', '60', 'app']), 'app'),
  ).toContain('compiled');
});
