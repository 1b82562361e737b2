import { logOf, RUNNERS, Workspace, X64 } from '../../support/workspace';

const COMPILES =
  'CCACHE_LOGFILE=/tmp/log $CC $CFLAGS -c a.c; grep -o "Result: .*cache_\\(hit\\|miss\\)" /tmp/log | tail -n 1; md5sum a.o';

describe.each(RUNNERS)('on the %s runner', (runner) => {
  test('the compiler cache lasts across runs and platforms, and --force goes past it', async () => {
    const workspace = new Workspace(
      { app: { build: COMPILES, 'a.c': '#include "a.h"\nint a = A;\n', 'a.h': '#define A 1\n' } },
      runner,
    );
    const build = async (platform, ...args) =>
      logOf(await workspace.built(['-p', platform, '-v', '5.0', '--no-share', ...args, 'app']), 'app');
    const first = await build('x64');
    expect(first).toContain('miss');
    expect(await build('bromolow')).toBe(`Result: preprocessed_cache_hit\n${first.split('\n')[1]}\n`);
    expect(await build('x64', '--force')).not.toContain('hit');
    workspace.project('app', { 'a.h': '#define A 2\n' });
    expect(await build('x64')).toContain('miss');
  });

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
    set -m; $CC -c stuck.c & exec 3>stuck.h; kill -KILL -$!
    $CC -c a.c && echo compiled`;
  expect(
    logOf(await new Workspace({ app: { build } }).built([...X64, '-j', '1', '--timeout', '60', 'app']), 'app'),
  ).toContain('compiled');
});

test('the compiler cache notices a new header that hides an old one', async () => {
  const build =
    'CCACHE_LOGFILE=/tmp/log $CC -Ifirst -Isecond -c a.c; grep -o "Result: direct_cache_hit" /tmp/log; nm a.o';
  const workspace = new Workspace({
    app: {
      build,
      'a.c': '#include <a.h>\nint NAME;\n',
      'b.c': 'int a;',
      'second/a.h': '#define NAME old\n',
      'first/b.h': '',
    },
  });
  const log = async (files) => logOf(await workspace.project('app', files).built([...X64, 'app']), 'app');
  await log({});
  expect(await log({ 'b.c': 'int b;' })).toMatch(/direct_cache_hit\n.* old\n/);
  expect(await log({ 'first/a.h': '#define NAME new\n' })).toMatch(/^\w+ \w new\n/);
});

describe('the first build of a large project', () => {
  const padding = Object.fromEntries(Array.from({ length: 20 }, (_, index) => [`other${index}.c`, '']));
  const compiles = (flags = '') =>
    `CCACHE_LOGFILE=/tmp/log $CC -g ${flags} -c a.c; grep -c "Running preprocessor" /tmp/log; grep -c "Result: direct_cache_hit" /tmp/log; strings a.o | grep word; md5sum a.o`;
  const builds = async (files, ...edits) => {
    const workspace = new Workspace({ app: { ...padding, ...files } });
    const logs = [];
    for (const edit of [{}, ...edits])
      logs.push(logOf(await workspace.project('app', edit).built([...X64, 'app']), 'app').split('\n'));
    return logs;
  };
  const SOURCE = '#include <a.h>\nconst char *text = TEXT;\n';

  test('preprocesses once, and leaves the same objects for the next', async () => {
    const [first, other, header, script] = await builds(
      { build: compiles('-I.'), 'a.c': SOURCE, 'a.h': '#define TEXT "word1"\n', 'b.c': 'int b;' },
      { 'b.c': 'int c;' },
      { 'a.h': '#define TEXT "word2"\n' },
      { 'a.h': '#define TEXT "word1"\n', build: `${compiles('-I.')}\n` },
    );
    expect([first, other, header, script].map((log) => log.slice(0, 3).join(' '))).toEqual([
      '0 0 word1',
      '0 1 word1',
      '1 0 word2',
      '0 1 word1',
    ]);
    expect([other[3], script[3]]).toEqual([first[3], first[3]]);
  });

  test.each([
    ['the assembler takes in', '', '', 'asm(".incbin \\"a.h\\"");\n'],
    ['is a system header under -MMD', 'mkdir /sys1; cp a.h /sys1', '-isystem /sys1 -MMD', SOURCE],
    ['is precompiled', '$CC -g a.h', '-I.', SOURCE],
  ])('notices an edit to a file that %s', async (_, before, flags, source) => {
    const [, edited] = await builds(
      { build: `${before}\n${compiles(flags)}`, 'a.c': source, 'a.h': '#define TEXT "word1"\n' },
      { 'a.h': '#define TEXT "word2"\n' },
    );
    expect(edited[2]).toContain('word2');
  });
});
