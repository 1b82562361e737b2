import { readFileSync } from 'node:fs';
import { ARMV5, crossFixtures, INSTALL, X86_64 } from '../../support/cross';
import { readElf } from '../../support/elf';
import { logOf, RUNNERS, unpack, Workspace, X64 } from '../../support/workspace';

const machineOf = ({ path }) => readElf(unpack(path).path('target/program')).machine;
const codesOf = ({ diagnostics }) => diagnostics.map(({ severity, code }) => `${severity} ${code}`);

// Each fixture finds its dependency's libraries, and runs its own tests under qemu.
test.each([
  ['local', ARMV5, ['cmake', 'meson', 'configure', 'go', 'rust'], 'ARM'],
  [RUNNERS.at(-1), X86_64, ['cmake', 'meson'], 'Advanced Micro Devices X86-64'],
])('plain commands cross-compile on the %s runner with %j', async (runner, target, systems, machine) => {
  const result = await crossFixtures(runner).built([...target, '--offline', ...systems.map((name) => `with-${name}`)]);
  expect([result.diagnostics, result.packages.map(machineOf)]).toEqual([[], systems.map(() => machine)]);
  if (systems.includes('configure'))
    expect(logOf(result, 'with-configure')).toMatch(/compatible malloc\.\.\. \(cached\) yes/);
});

describe('a helper for the build machine', () => {
  const HELPER = {
    'helper/CMakeLists.txt': 'cmake_minimum_required(VERSION 3.15)\nproject(helper C)\nadd_executable(helper main.c)',
    'helper/main.c':
      '#include <stdio.h>\nint main(void) { return printf("pointers have %d bytes\\n", (int)sizeof(void *)) < 0; }',
  };
  const build = (prefix, more = '') => `${prefix} cmake -S helper -B out\ncmake --build out\n${more}\nout/helper`;

  test('is built under $SYNOBUILD_NATIVE, or with a compiler that the project names', async () => {
    const workspace = new Workspace({
      asked: { ...HELPER, build: build('$SYNOBUILD_NATIVE') },
      named: { ...HELPER, build: build('CC=gcc') },
    });
    const result = await workspace.built([...ARMV5, 'asked', 'named']);
    for (const name of ['asked', 'named']) expect(logOf(result, name)).toContain('pointers have 8 bytes');
    expect(result.diagnostics).toEqual([]);
  });

  test.each([[ARMV5], [X64]])(
    'still runs in a project that was written before these defaults, with %j',
    async (target) => {
      const result = await new Workspace({ old: { ...HELPER, build: build('', '$CC -c helper/main.c') } }).built([
        ...target,
        'old',
      ]);
      expect(logOf(result, 'old')).toContain('pointers have 8 bytes');
      expect(result.diagnostics).toMatchObject([{ code: 'native-helper', line: 4 }]);
    },
  );

  test('is not guessed in a project that counts on them', async () => {
    const result = await new Workspace({ app: { ...HELPER, build: build('') } }).build([...ARMV5, 'app']);
    expect(result).toMatchObject({
      status: 1,
      diagnostics: [{ line: 4, hint: expect.stringContaining('$SYNOBUILD_NATIVE') }],
    });
  });
});

test('$SYNOBUILD_RUN passes arguments on, has the CPU of the platform, and fails the step', async () => {
  const workspace = new Workspace({
    app: {
      'echo.c': '#include <stdio.h>\nint main(int n, char **words) { return puts(words[n - 1]) < 0; }',
      'later.c': 'int main(void) { __asm__(".inst 0xe3000000"); return 0; }',
      build: '$CC echo.c -o echo\n$CC later.c -o later\n$SYNOBUILD_RUN ./echo "a  *"\n$SYNOBUILD_RUN ./later\ntrue',
    },
  });
  const result = await workspace.build([...ARMV5, 'app']);
  expect(logOf(result, 'app')).toMatch(/^a {2}\*\n[^]*Illegal instruction/);
  expect(result).toMatchObject({ status: 1, diagnostics: [{ line: 4 }] });
});

test.each([
  ['cmake -B out', 1],
  ['CC=$CC cmake -B out', 0],
])('after `%s`, a ctest that fails gives the status %d', async (configure, status) => {
  const app = {
    'CMakeLists.txt': 'cmake_minimum_required(VERSION 3.15)\nproject(a NONE)\nenable_testing()\nadd_test(no false)',
    build: `${configure}\nctest --test-dir out\ntrue`,
  };
  expect(await new Workspace({ app }).build([...ARMV5, 'app'])).toMatchObject({ status, diagnostics: [{ line: 2 }] });
});

test("what a project sets for Go wins, and lint reads it from the program against INFO's platforms", async () => {
  const workspace = new Workspace({
    app: {
      'go.mod': 'module example.com/program\ngo 1.19',
      'main.go': 'package main\nfunc main() {}',
      build:
        'go env GOARCH GOARM\n$SYNOBUILD_NATIVE go env GOARCH\nGOARM=7 go build -ldflags=-s -o /tmp/payload/program',
      install: INSTALL,
    },
  });
  const result = await workspace.built([...ARMV5, 'app']);
  expect(logOf(result, 'app')).toBe('arm\n5\namd64\n');
  const { diagnostics } = await workspace.json(['lint', '-v', '5.0', result.packages[0].path]);
  expect(diagnostics.filter(({ code }) => code.startsWith('elf-')).map(({ message }) => message)).toEqual([
    'This is for armv7, by GOARM=7, and cannot run on 6281 [elf-cpu]',
  ]);
});

test('a target that cannot work is refused by name, and skipped in a nightly', async () => {
  const workspace = new Workspace({
    lib: { 'go.mod': 'module lib\n\ngo 1.24.0\n', build: 'go version' },
    app: { needs: ['lib'], build: 'true' },
  });
  expect(await workspace.build([...ARMV5, 'app'])).toMatchObject({
    status: 2,
    diagnostics: [{ code: 'target-refused', file: workspace.path('source/lib/go.mod'), line: 3 }],
  });
  workspace.project('..', {
    'synobuild.yaml': 'nightly: { projects: app, dsm: 6.2, platforms: [6281, qoriq, rtd1296] }',
  });
  const nightly = await workspace.json(['nightly', '--runner', 'local']);
  expect([nightly.status, codesOf(nightly)]).toEqual([0, ['warning target-refused', 'warning target-refused']]);
  const report = (name) => readFileSync(workspace.path('result_spk/nightly', name), 'utf8');
  expect(JSON.parse(report('manifest.json')).cells.map(({ platform, status }) => `${platform} ${status}`)).toEqual([
    'rtd1296 built',
    '6281 skipped',
    'qoriq skipped',
  ]);
  expect(report('summary.md')).toContain('app on DSM 6.2 (qoriq): skipped, because Go has no 32-bit PowerPC');
  expect(report('junit.xml')).toMatch(/<skipped message="lib cannot be built for 6281 on DSM 6.2: it needs Go 1.24/);
});

test('platforms of one ABI share a compile', async () => {
  const workspace = crossFixtures();
  const systems = ['cmake', 'meson', 'go', 'rust'].map((name) => `with-${name}`);
  const { steps } = await workspace.built(['-p', 'x86_64,armv8', '-v', '7.2', '--dry-run', '--no-package', ...systems]);
  expect(steps.map(({ project }) => project).sort()).toEqual(
    ['libraries', ...systems].flatMap((name) => [name, name]).sort(),
  );
});
