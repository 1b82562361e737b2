import { installScript, logOf, unpack, Workspace, writeFiles } from '../../support/workspace';

const TWO = ['-p', 'x64,bromolow', '-v', '5.0'];
const buildsOf = ({ steps }) =>
  steps.filter(({ phase }) => phase === 'build').map(({ project, platforms }) => `${project}: ${platforms}`);
const whyUnshared = async (workspace, ...args) => {
  const { steps } = await workspace.built([...TWO, '--dry-run', '--explain', ...args, 'app']);
  return steps.find(({ project }) => project === 'app').unshared;
};

test('platforms that compile alike share a build, and each gets its own package', async () => {
  const workspace = new Workspace({
    app: { build: 'echo $RANDOM > made', install: installScript('cp made /tmp/payload') },
  });
  const alone = await workspace.built(['-p', 'x64', '-v', '5.0', 'app']);
  const result = await workspace.built([...TWO, 'app']);
  expect(buildsOf(result)).toEqual(['app: bromolow,x64']);
  expect(result.steps[0].status).toBe('cached');
  const [bromolow, x64] = result.packages.map(({ path }) => unpack(path));
  expect([bromolow, x64].map((one) => /arch="(.*)"/.exec(one.read('INFO'))[1])).toEqual(['bromolow', 'x86']);
  expect(bromolow.read('target/made')).toBe(x64.read('target/made'));
  expect(result.packages[1].sha256).toBe(alone.packages[0].sha256);
});

test('the 27 platforms of DSM 7.2 need five builds', async () => {
  const { steps } = await new Workspace({ app: { build: 'true' } }).built([
    '-p',
    'all',
    '-v',
    '7.2',
    '--dry-run',
    'app',
  ]);
  expect(steps.map(({ platforms }) => platforms.length).sort((a, b) => a - b)).toEqual([1, 1, 2, 3, 20]);
});

test.each([
  ['5.0', 'cedarview'],
  ['7.2', 'avoton'],
])('on DSM %s nothing in a shared step names the platform', async (dsm, platform) => {
  const workspace = new Workspace({ app: { build: 'set; cat /env*.mak /PkgVersion /.synobuild/platform' } });
  const log = async (...args) => logOf(await workspace.built(['-p', platform, '-v', dsm, ...args, 'app']), 'app');
  expect(await log()).not.toMatch(new RegExp(`${platform}|^(KSRC|SYNO_PLATFORM)=['"]?[^_'"]`, 'im'));
  expect(await log('--no-share')).toContain(`PLATFORM_ABBR=${platform}`);
});

test.each([
  [{ build: 'echo $PLATFORM_ABBR' }, 'SynoBuildConf/build mentions PLATFORM_ABBR'],
  [{ 'src/a.c': '#ifdef SYNO_BROMOLOW' }, 'src/a.c mentions SYNO_BROMOLOW'],
  [{ Makefile: 'FLAGS := $(filter-out -DSYNO_X64,$(CFLAGS))' }, 'Makefile mentions SYNO_X64'],
  [{ 'install-dev': 'pkg_get_platform' }, 'SynoBuildConf/install-dev mentions pkg_get_platform'],
  [{ build: './INFO.sh', 'INFO.sh': 'pkg_get_platform' }, 'INFO.sh mentions pkg_get_platform'],
  [{ install: './INFO.sh; pkg_get_spk_name', 'INFO.sh': 'pkg_get_platform' }, null],
  [{ 'a.c': 'SYNO_X64_LIKE SYNO_DEBUG_BUILD' }, null],
  [{ 'a.h': '#define IS(name) SYNO ## _ ## name' }, 'a.h mentions SYNO'],
  [{ build: 'printenv SYNO_$1' }, 'SynoBuildConf/build mentions SYNO_'],
  [{ Makefile: 'ifneq ($(findstring BROMOLOW,$(CFLAGS)),)' }, 'Makefile mentions SYNO_BROMOLOW'],
  [{ 'a.js': 'SYNO.SDS.AppLaunch()' }, null],
  [{ needs: ['picky'] }, 'its dependency picky is not shared'],
  [{ depends: '[ReferenceOnly]\npicky' }, 'it refers to picky: a.h mentions SYNO_PLATFORM'],
])('%j is not shared because: %s', async (files, reason) => {
  expect(
    await whyUnshared(
      new Workspace({ app: { build: 'true', ...files }, picky: { build: 'true', 'a.h': 'SYNO_PLATFORM' } }),
    ),
  ).toBe(reason);
});

test('a flag and a setting decide over that', async () => {
  const workspace = new Workspace({ app: { build: 'true' } });
  expect(await whyUnshared(workspace, '--no-share')).toBe('--no-share is set');
  writeFiles(workspace.root, { 'synobuild.yaml': 'projects: { app: { share: false } }' });
  expect(await whyUnshared(workspace)).toBe('synobuild.yaml sets share: false');
  writeFiles(workspace.project('app', { notes: 'BUILD_TARGET' }).root, {
    'synobuild.yaml': 'projects: { app: { share: true } }',
  });
  expect(await whyUnshared(workspace)).toBeNull();
});

test('a platform helper fails a shared step, even if the script hides that', async () => {
  const build = '. /pkgscripts/include/pkg_util.sh\nwhat=platform\necho "is $(pkg_get_$what 2>/dev/null || true)"';
  const workspace = new Workspace({ app: { build } });
  expect(await workspace.build([...TWO, 'app'])).toMatchObject({
    status: 1,
    diagnostics: [{ code: 'shared-step', hint: expect.stringContaining('--no-share') }],
  });
  expect(logOf(await workspace.built([...TWO, '--no-share', 'app']), 'app')).toBe('is bromolow\n');
});

describe('a shared step that asks in a way that its sources do not show', () => {
  const NAME = 'name=$(echo RBBA_MROFTALP | rev)';
  const PROBE = `echo "#ifdef $(echo 46X_ONYS | rev)" >a.c; echo '#endif' >>a.c`;
  const ASKING = {
    macro: [`${PROBE}; $CC -c a.c; rm a.c`, 'poisoned "SYNO_X64"'],
    probe: [`${PROBE}; if $CC -E - <a.c >/dev/null 2>&1; then :; fi`, 'poisoned "SYNO_X64"'],
    script: [`${NAME}; [ "\${!name}" = x64 ] || :`, 'the script uses PLATFORM_ABBR'],
    make: [`${NAME}; printf 'include /env.mak\\nall:;@echo $(%s)' $name | make -f -`, 'a Makefile uses PLATFORM_ABBR'],
    unpacked: [`echo 'MROFTALP_ONYS vnetnirp' | rev >new.sh; sh new.sh || :`, 'new.sh mentions SYNO_PLATFORM'],
  };
  const projects = Object.fromEntries(Object.entries(ASKING).map(([name, [build]]) => [name, { build }]));

  test('fails, and says how it asked', async () => {
    const { diagnostics } = await new Workspace(projects).build([...TWO, '-k', ...Object.keys(ASKING)]);
    for (const [name, [, how]] of Object.entries(ASKING)) {
      const { code, excerpt } = diagnostics.find(({ project }) => project === name);
      expect([name, code, excerpt.join('\n')]).toEqual([name, 'shared-step', expect.stringContaining(how)]);
    }
  });

  test('passes if the user vouches for it', async () => {
    const workspace = new Workspace(projects);
    const vouched = Object.fromEntries(Object.keys(ASKING).map((name) => [name, { share: true }]));
    writeFiles(workspace.root, { 'synobuild.yaml': JSON.stringify({ projects: vouched }) });
    expect(buildsOf(await workspace.built([...TWO, ...Object.keys(ASKING)]))).toHaveLength(5);
  });
});

test('the guards of a shared step leave include files, precompiled headers and lists of headers usable', async () => {
  const app = {
    Makefile: 'include /env.mak\nexport\na.o: a.c\n\t$(CC) -MD -c a.c\n-include a.d\n',
    'a.c': 'int a;\n',
    'b.c': '#include "b.h"\nint b = B;\n',
    build: `. /env.mak; make; echo '#define B 1' >b.h; $CC b.h; rm b.h; $CC -c b.c`,
    install: installScript('make -q a.o && echo current'),
  };
  expect(logOf(await new Workspace({ app }).built([...TWO, 'app']), 'app', 'package')).toContain('current');
});
