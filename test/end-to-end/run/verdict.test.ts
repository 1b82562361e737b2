import { installScript, RUNNERS, Workspace, writeFiles, X64 } from '../../support/workspace';

const BROKEN_C = { 'bad.c': 'int main(void) { return nowhere; }\n' };
const FAILING_MAKE = { Makefile: 'all:\n\tfalse\n' };
const rawSpk = (fill) => `mkdir /tmp/s; cd /tmp/s\n${fill}\ntar cf /image/packages/x.spk *`;
const INFO = `printf 'package="x"\\nversion="1"\\n' > INFO`;

// test/quick/run/verdict.test.ts has the forms of the shell's syntax. These need a real step.
// Name, the project's files, the diagnostic's code, and its line.
const FAILS = [
  ['exit N', { build: 'true\nexit 3\n' }, 'script-exit', 2],
  ['return N', { build: 'return 1\ntrue\n' }, 'script-exit', 1],
  ['exit in a function', { build: 'f() {\n  exit 1\n}\nf || true\ntrue' }, 'script-exit', 2],
  ['return from an unguarded function', { build: 'f() {\n  return 2\n}\nf\ntrue' }, 'script-exit', 2],
  ['exit in a subshell', { build: '( exit 1 )\ntrue' }, 'script-exit', 1],
  ['a bare exit after a failure', { build: 'cd nowhere || exit\ntrue' }, 'script-exit', 1],
  ['exit with a trap set', { build: 'trap "echo bye" EXIT\nexit 4\n' }, 'script-exit', 2],
  ['set -e', { build: 'set -e\nrm nothing\ntrue' }, 'script-exit', 2],
  ['set -u', { build: 'set -u\necho $nothing\ntrue' }, 'script-exit', 2],
  ['CheckErrorOut', { build: 'false\nCheckErrorOut $? "it broke"\ntrue' }, 'script-error', 2],
  ['the compiler', { build: '$CC bad.c\necho done', ...BROKEN_C }, 'command-failed', 1],
  [
    'a silenced compiler under another name',
    { build: 'X=$CC\n"${X}" bad.c 2>/dev/null\ntrue', ...BROKEN_C },
    'command-failed',
    2,
  ],
  ['the linker', { build: 'true\n$LD nothing.o\ntrue' }, 'command-failed', 2],
  [
    'configure',
    { build: 'env A=b \\\n  ./configure \\\n  --x\ntrue', configure: '#!/bin/sh\nexit 1' },
    'command-failed',
    1,
  ],
  ['a missing configure', { build: './configure\ntrue' }, 'command-failed', 1],
  ['cmake', { build: 'cmake .\ntrue' }, 'command-failed', 1],
  ['make', { build: 'make $MAKE_FLAGS\ntrue', ...FAILING_MAKE }, 'command-failed', 1],
  ['make clean all', { build: 'make clean all\ntrue', Makefile: 'clean:\nall:\n\tfalse\n' }, 'command-failed', 1],
  ['make without the rule', { build: 'make nothing\ntrue', ...FAILING_MAKE }, 'command-failed', 1],
  ['make in a closing pipeline', { build: 'true\nmake 2>&1 | tee log', ...FAILING_MAKE }, 'command-failed', 2],
  [
    'make in a child script',
    { build: './sub.sh\ntrue', 'sub.sh': '#!/bin/sh\nmake\ntrue', ...FAILING_MAKE },
    'command-failed',
    1,
  ],
  ['make in the background', { build: 'make & wait\ntrue', ...FAILING_MAKE }, 'command-failed', 1],
  ['make in install-dev', { build: 'true', 'install-dev': 'true\nmake\ntrue', ...FAILING_MAKE }, 'command-failed', 2],
  ['make under set -x', { build: 'set -x\nmake\ntrue', ...FAILING_MAKE }, 'command-failed', 2],
  ['make with all output redirected', { build: 'exec >log 2>&1\nmake\ntrue', ...FAILING_MAKE }, 'command-failed', 2],
  ['a helper', { install: installScript('pkg_make_package /nowhere /tmp') }, 'command-failed', 4],
  ['a helper in an expansion', { install: installScript('echo "$(pkg_get_spk_name /nowhere)"') }, 'command-failed', 4],
  ['cp in install', { install: installScript('cp nothing /tmp/payload') }, 'missing-file', 4],
  ['mv in install', { install: installScript('mv nothing /tmp/payload') }, 'missing-file', 4],
  ['install in install', { install: installScript('install -m 755 nothing /tmp/payload') }, 'missing-file', 4],
  ['an Error: line', { build: 'if true; then\n  echo "Error: no good" >&2\nfi\ntrue' }, 'script-error', 2],
  ['pkg_warn', { install: installScript('pkg_warn no good') }, 'script-error', 4],
  ['a pattern of the error file', { build: 'true\necho "it is BAD"', error: '{"B.D": ["not"]}' }, 'error-pattern', 2],
  ['a syntax error', { build: 'true\nifeq ($(A),b)\ntrue' }, 'syntax-error', 2],
  ['a syntax error on the first line', { build: 'fi\n' }, 'syntax-error', 1],
  ['a killed command', { build: "sh -c 'kill -9 $$'\ntrue" }, 'killed', 1],
  ['a killed script', { build: 'true\nkill -9 $$\ntrue' }, 'killed', 2],
  ['another failure at the end of main', { build: 'main() {\n  cd nowhere\n}\nmain "$@"' }, 'command-failed', 2],
  ['a closing cd && make', { build: 'cd nowhere && make' }, 'command-failed', 1],
  ['no package', { install: 'true' }, 'no-package', undefined],
  ['a package that is no tar', { install: 'seq 1000 > /image/packages/x.spk' }, 'broken-package', undefined],
  ['an empty package', { install: ': > /image/packages/x.spk' }, 'broken-package', undefined],
  ['a package without INFO', { install: rawSpk('tar czf package.tgz /etc/hostname') }, 'broken-package', undefined],
  ['a package without a payload', { install: rawSpk(INFO) }, 'broken-package', undefined],
  [
    'a cut payload',
    { install: rawSpk(`${INFO}; seq 9999 | gzip | head -c 99 > package.tgz`) },
    'broken-package',
    undefined,
  ],
  [
    'a name that leaves result_spk',
    { install: rawSpk(`printf 'package=../x\\nversion=1\\n' > INFO; tar czf package.tgz INFO`) },
    'broken-package',
    undefined,
  ],
];

// Name, the project's files, and the lines that get a warning.
const PASSES = [
  ['exit 0 and return 0', { build: 'false || exit 0\nexit 1', 'install-dev': 'return 0\nexit 1' }, []],
  ['make clean on a fresh tree', { build: 'make clean\nmake $MAKE_FLAGS distclean', ...FAILING_MAKE }, [1, 2]],
  ['a failing clean rule', { build: 'make -C . clean', Makefile: 'clean:\n\trm nothing\n' }, [1]],
  ['a clean goal in a variable', { build: 'goal=clean\nmake $goal', ...FAILING_MAKE }, [2]],
  ['no Makefile', { build: 'make\nmake install' }, [1, 2]],
  ['strip and chown', { build: 'chown nobody-at-all .\n${STRIP} .' }, [1, 2]],
  ['a closing guard', { build: '[ -f nothing ] && echo there' }, []],
  ['a closing [[ guard', { build: '[[ $nothing ]] && echo there' }, []],
  ['a closing guard in main', { build: 'main() {\n  grep -q x /dev/null && echo there\n}\nmain "$@"' }, []],
  ['a closing guard under set -e', { build: 'set -euo pipefail\n[ -f nothing ] && echo there' }, []],
  ['a bare return after a test', { build: '[ -f nothing ] || return\nexit 1' }, []],
  ['a warning that says Error', { build: '$CC -c w.c', 'w.c': '#warning Error: error: fatal error\nint x;' }, []],
  [
    'a probe that prints errors',
    { build: './configure', configure: '#!/bin/sh\necho "Error: x"; gcc bad.c; echo no', ...BROKEN_C },
    [],
  ],
  ['an ignored recipe line', { build: 'make', Makefile: 'all:\n\t-false\n' }, []],
  ['showing a log', { build: 'cat log', log: 'Error: old\nmake: *** [all] Error 1\n' }, []],
  [
    'a guarded function',
    {
      build: 'f() {\n  make\n  return 1\n}\nif f; then true; fi\nf || true\nf() { return 1; }\nf && true',
      ...FAILING_MAKE,
    },
    [],
  ],
  ['a guarded helper', { install: installScript('pkg_get_spk_name /nowhere || true\ncp nothing . || true') }, []],
  ['another failure before the end', { build: 'true\n(false)\ntrue' }, [2]],
  [
    'an exempt pattern',
    { build: 'echo "not BAD"\necho "Error: fine"', error: '{"B.D": ["not"], "Error": "fine"}' },
    [],
  ],
  ['text after exit', { build: 'exit 0\nif (((' }, []],
  [
    '$_, $? and PIPESTATUS',
    {
      build:
        'mkdir d && cd $_ && [ ${PWD##*/} = d ] || exit 1\nfalse | true\n[ "$? ${PIPESTATUS[*]}" = "0 1 0" ] || exit 1',
    },
    [],
  ],
  ['reading input', { build: 'read -r answer\ncat' }, []],
];

const nameOf = (row) => `case-${[...FAILS, ...PASSES].indexOf(row)}`;
const errorsOf = (result, name) => result.diagnostics.filter(({ project }) => project === name);
const warningsOf = (result, name) =>
  result.diagnostics.filter(({ severity, file }) => severity === 'warning' && file.includes(`/${name}/`));

// The verdict is the host's work. On docker, a sample shows that the marks arrive just the same.
const sample = (rows, runner) => rows.filter((_, index) => runner === 'local' || index % 6 === 0);

describe.each(RUNNERS)('on the %s runner', (runner) => {
  const [fails, passes] = [sample(FAILS, runner), sample(PASSES, runner)];
  let result;
  beforeAll(async () => {
    const projects = Object.fromEntries([...fails, ...passes].map((row) => [nameOf(row), row[1]]));
    result = await new Workspace(projects, runner).build([...X64, '--keep-going', ...Object.keys(projects)]);
  });

  test.each(fails.map((row) => [row[0], row]))('fails: %s', (_, row) => {
    const [, , code, line] = row;
    expect(errorsOf(result, nameOf(row)).map((found) => [found.code, found.line])).toEqual([[code, line]]);
    expect(errorsOf(result, nameOf(row))[0].file).toMatch(new RegExp(`^/.*/source/${nameOf(row)}/SynoBuildConf/`));
  });

  test.each(passes.map((row) => [row[0], row]))('passes: %s', (_, row) => {
    expect(errorsOf(result, nameOf(row))).toEqual([]);
    expect(result.steps.filter(({ project }) => project === nameOf(row)).at(-1).status).toBe('built');
    expect(warningsOf(result, nameOf(row)).map(({ line }) => line)).toEqual(row[2]);
  });

  test('a time-out fails the step and names the command', async () => {
    const slow = await new Workspace({ app: { build: 'true\nsleep 600' } }, runner).build([
      ...X64,
      '--timeout',
      '1',
      'app',
    ]);
    expect(slow).toMatchObject({ status: 1, diagnostics: [{ code: 'timeout', line: 2 }] });
  });
});

test('--strict fails on what is otherwise a warning, even if the result is stored', async () => {
  const workspace = new Workspace({ app: { build: 'false || true\nmake clean\ntrue' } });
  for (const status of ['built', 'cached']) {
    expect(await workspace.built([...X64, 'app'])).toMatchObject({ steps: [{ status }], diagnostics: [{ line: 2 }] });
  }
  expect(await workspace.build([...X64, '--strict', 'app'])).toMatchObject({
    status: 1,
    diagnostics: [{ severity: 'error', line: 2 }],
  });
});

test.each([
  ['strict: true', [], 1],
  ['projects: { app: { strict: true } }', [], 1],
  ['projects: { other: { strict: true } }', [], 0],
  ['strict: true\nprojects: { app: { strict: false } }', [], 0],
  ['projects: { app: { strict: false } }', ['--strict'], 1],
])('with "%s" and the flags %j, a forgiven failure gives status %i', async (settings, flags, status) => {
  const workspace = new Workspace({ app: { build: 'make clean\ntrue' }, other: { build: 'true' } });
  writeFiles(workspace.root, { 'synobuild.yaml': settings });
  expect(await workspace.build([...X64, ...flags, 'app'])).toMatchObject({ status, diagnostics: [{ line: 1 }] });
});

test('a failure shows the line, the first real error, the log, and a command that reopens the step', async () => {
  const workspace = new Workspace({
    app: {
      build: 'seq 100\nmake\nseq 100',
      Makefile: 'include /env.mak\nall:\n\tseq 50\n\t$(CC) bad.c\n',
      ...BROKEN_C,
    },
  });
  const { status, stdout, stderr } = await workspace.run(['--runner', 'local', ...X64, 'app']);
  expect([status, stdout]).toEqual([1, '']);
  expect(stderr).toContain('FAILED app build (x64, DSM 5.0)');
  expect(stderr).toContain('source/app/SynoBuildConf/build:2: error: `make` failed with status 2');
  expect(stderr).toMatch(/\| bad.c:1:25: error: 'nowhere' undeclared/);
  expect(stderr).toMatch(/Log: +\S+app.build.x64-5.0.\w+.log/);
  const reopen = /Reopen: +synobuild (.*)/.exec(stderr)[1].split(' ');
  expect(await workspace.run([...reopen, '--', 'ls'])).toMatchObject({
    status: 0,
    stdout: 'Makefile\nSynoBuildConf\nbad.c\n',
  });
});
