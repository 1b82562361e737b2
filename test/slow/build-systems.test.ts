import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { ARMV8, crossFixtures, lendParts } from '../support/cross';
import { STAND_INS } from '../support/stand-ins';
import { rehearsed } from '../support/templates';
import { testWithDocker, unpack, Workspace } from '../support/workspace';

const C = ['cmake', 'meson'];
const ALL = [...C, 'go', 'rust'];
const LONG = 900_000;

describe.each([
  ['x64', '6.0', ALL],
  ['evansport', '6.2', ALL],
  ['rtd1296', '6.2', ALL],
  ['alpine', '7.2', ALL],
  ['armada370', '5.0', ALL],
  ['hi3535', '6.2', ALL],
  ['6281', '6.2', ALL],
  ['qoriq', '5.0', C],
  ['ppc', '4.2', C],
])('%s on DSM %s', (platform, dsm, systems) => {
  const target = ['-p', platform, '-v', dsm];

  test(
    'each template builds, lints clean and stays up under qemu',
    async () => {
      const workspace = new Workspace();
      for (const name of systems) await workspace.run(['init', `my-${name}`, '--template', name]);
      const { packages, diagnostics } = await workspace.built([
        ...target,
        '--lint',
        'fail',
        ...systems.map((name) => `my-${name}`),
      ]);
      expect([packages.length, diagnostics]).toEqual([systems.length, []]);
      for (const one of packages) expect(await rehearsed(workspace, one)).toEqual([one.path, [], 'postuninst']);
    },
    LONG,
  );

  test(
    'each fixture finds its libraries and passes its tests',
    async () => {
      const { diagnostics } = await crossFixtures().built([
        ...target,
        ...[...systems, 'configure'].map((name) => `with-${name}`),
      ]);
      expect(diagnostics).toEqual([]);
    },
    LONG,
  );
});

test.each(ALL)(
  'init packages a %s project that has no packaging',
  async (template) => {
    const workspace = new Workspace();
    await workspace.run(['init', 'tool', '--template', template]);
    const cwd = workspace.path('source/tool');
    for (const name of ['SynoBuildConf', 'INFO.sh', 'spk', 'icons']) rmSync(`${cwd}/${name}`, { recursive: true });
    expect((await workspace.run(['init'], { cwd })).status).toBe(0);
    const { packages, diagnostics } = await workspace.built(['-p', 'rtd1296', '--lint', 'fail'], { cwd });
    expect([diagnostics, JSON.parse(unpack(packages[0].path).read('conf/resource'))]).toEqual([
      [],
      { 'usr-local-linker': { bin: ['bin/tool'] } },
    ]);
  },
  LONG,
);

// Their roots have no CMake and no Meson, and that of DSM 5 is a 32-bit one without Python.
test.each([
  ['avoton', '7.2'],
  ['x64', '5.0'],
])(
  "the fixtures build on a stand-in for Synology's toolkit for %s on DSM %s",
  async (platform, dsm) => {
    const workspace = Object.assign(crossFixtures(), { home: lendParts() });
    const target = ['-p', platform, '-v', dsm, '--toolchain', 'synology'];
    const edit = (path, ...change) => {
      const file = workspace.path('source', path);
      writeFileSync(file, readFileSync(file, 'utf8').replace(...change));
    };
    // There, what a project puts into /usr cannot be told from the root's own. And a stand-in's sysroot is a copy of its root's headers.
    edit('libraries/SynoBuildConf/install-dev', "put usr ''", 'put usr "$DebDevDir"');
    edit('with-meson/meson.build', /^assert.*has_header.*/m, '');
    edit('with-cmake/CMakeLists.txt', /^find_\w+\(foreign_(header|file).*/gm, '');
    await workspace.run(['env', 'deploy', '--runner', 'local', ...target, '-t', STAND_INS]);
    const { packages } = await workspace.built([...target, ...ALL.map((name) => `with-${name}`)]);
    expect(packages).toHaveLength(ALL.length);
  },
  LONG,
);

test(
  "Go's bytes do not depend on its cache",
  async () => {
    const workspace = crossFixtures();
    const digest = async (...flags) =>
      (await workspace.built(['-p', '6281', '-v', '6.2', ...flags, 'with-go'])).packages[0].sha256;
    await workspace.project('with-go', { 'other.go': 'package main' }).built(['-p', '6281', '-v', '6.2', 'with-go']);
    rmSync(workspace.path('source/with-go/other.go'));
    expect(await digest()).toBe(await digest('--force'));
  },
  LONG,
);

testWithDocker(
  'both runners give the same bytes',
  async () => {
    const digests = async (runner) => {
      const { packages } = await crossFixtures(runner).built([...ARMV8, ...ALL.map((name) => `with-${name}`)]);
      return packages.map(({ sha256 }) => sha256);
    };
    expect(await digests('docker')).toEqual(await digests('local'));
  },
  LONG,
);
