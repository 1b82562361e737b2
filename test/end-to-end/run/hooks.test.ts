import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { installScript, logOf, tempFolder, unpack, Workspace, X64 } from '../../support/workspace';

const DSM6 = ['-p', 'avoton', '-v', '6.2'];
const DSM7 = ['-p', 'avoton', '-v', '7.2'];

function withHooks(hooks, files = {}) {
  const placed = Object.entries(hooks).map(([name, text]) => [`SynoBuildConf/${name}`, text]);
  return new Workspace({
    app: { build: 'echo build', install: installScript(), ...files, ...Object.fromEntries(placed) },
  });
}

test('prebuild and postbuild run around the build on DSM 5, in the container', async () => {
  const onHost = `${tempFolder()}/written`;
  const workspace = withHooks({
    prebuild: `#!/bin/sh\necho "pre in $PWD"; mkdir -p $(dirname ${onHost}); touch ${onHost}; exit 1`,
    postbuild: `#!/bin/sh\nls ${onHost}`,
  });
  expect(logOf(await workspace.built([...X64, 'app']), 'app')).toBe(`pre in /\nbuild\n${onHost}\n`);
  expect(existsSync(onHost)).toBe(false);
  expect(logOf(await workspace.built([...DSM7, 'app']), 'app')).toBe('build\n');
});

test('a hook that fails is named', async () => {
  const workspace = withHooks({ postbuild: '#!/bin/sh\necho no licence; exit 4' });
  expect(await workspace.build([...X64, 'app'])).toMatchObject({
    status: 1,
    diagnostics: [{ file: workspace.path('source/app/SynoBuildConf/postbuild'), excerpt: ['no licence'] }],
  });
});

test('collect replaces the collection on DSM 5, and comes before it on DSM 6', async () => {
  const collect =
    '#!/bin/sh\ncp $SPK_SRC_DIR/*.spk $SPK_DST_DIR/renamed-$SPK_VERSION.spk; echo $SPK_NAME > $SPK_DST_DIR/notes.txt';
  const collected = async (target) => {
    const workspace = withHooks({ collect });
    await workspace.built([...target, 'app']);
    expect(readFileSync(workspace.path('result_spk/app-1-1/notes.txt'), 'utf8')).toBe('app\n');
    return readdirSync(workspace.path('result_spk/app-1-1'));
  };
  expect(await collected(X64)).toEqual(['notes.txt', 'renamed-1-1.spk']);
  expect(await collected(DSM6)).toEqual(['app-avoton-1-1.spk', 'notes.txt', 'renamed-1-1.spk']);
});

test('the functions of customized run in order on DSM 7', async () => {
  const names = ['Builder', 'Installer', 'Collecter'].flatMap((stage) => [`Pre${stage}`, `Post${stage}`]);
  const customized = names.map((name) => `${name}() { echo ${name} | tee -a /calls; }`).join('\n');
  const result = await withHooks({ customized }, { install: installScript('cp /calls /tmp/payload') }).built([
    ...DSM7,
    'app',
  ]);
  expect(logOf(result, 'app')).toBe('PreBuilder\nbuild\nPostBuilder\n');
  expect(unpack(result.packages[0].path).read('target/calls')).toBe('PreBuilder\nPostBuilder\nPreInstaller\n');
  expect(logOf(result, 'app', 'package')).toMatch(/PostInstaller\nPreCollecter\nPostCollecter\n$/);
});

test('customized can skip stages, and fail the build', async () => {
  const skipping = await withHooks({ customized: 'PackageBuilder=false\nPackageCollecter=false' }).built([
    ...DSM7,
    'app',
  ]);
  expect([logOf(skipping, 'app'), skipping.packages]).toEqual(['', []]);
  expect((await withHooks({ customized: 'PreBuilder() { return 1; }' }).build([...DSM7, 'app'])).status).toBe(1);
});

test("settings names the package's folder", async () => {
  const workspace = withHooks({ settings: '[other]\npkg_name=No\r\n[app]\r\npkg_name = Renamed\r\n' });
  expect((await workspace.built([...DSM7, 'app'])).packages[0].path).toBe(
    workspace.path('result_spk/Renamed-1-1/app-avoton-1-1.spk'),
  );
});
