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
  expect(await log()).not.toMatch(new RegExp(`${platform}|KSRC|SYNO_PLATFORM`, 'i'));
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
