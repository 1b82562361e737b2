import { mkdirSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { writeUnrunnableBash } from '../support/elf';
import { KERNEL_RUNS_32_BITS, STAND_INS, standInStore } from '../support/stand-ins';
import { ToolkitServer } from '../support/toolkit-server';
import {
  installScript,
  logOf,
  output,
  RUNNERS,
  tempFolder,
  unpack,
  Workspace,
  writeFiles,
  X64,
} from '../support/workspace';

const AVOTON = ['-p', 'avoton', '-v', '7.2'];
const workspace = Workspace.withExamples();
const built = (runner, ...args) => Object.assign(workspace, { runner }).built(args);
let server;

beforeAll(async () => {
  workspace.home = standInStore();
  server = await new ToolkitServer(STAND_INS).start();
  for (const targets of [['-p', 'avoton,braswell', '-v', '7.2'], ['-p', 'avoton', '-v', '6.2'], X64]) {
    const args = ['env', 'deploy', '--toolchain', 'synology', '--runner', 'local', ...targets];
    expect(await workspace.json(args, { env: server.env })).toMatchObject({ status: 0, diagnostics: [] });
  }
});
afterAll(() => server.stop());

test('the stand-ins hold what makes the real ones hard to unpack', () => {
  for (const name of ['base_env-7.2.txz', 'ds.x64-5.0.env.tgz']) {
    const listing = output('bash', '-c', 'tar -tvf "$0" | cut -c1 | sort -u', join(STAND_INS, name));
    expect(listing.split('\n')).toEqual(expect.arrayContaining(['c', 'h', 'l']));
  }
});

test('the base is got and stored once, and digests are listed', async () => {
  expect(server.downloadsOf('base_env-7.2.txz')).toHaveLength(1);
  const records = readdirSync(join(workspace.home, 'environments')).filter((name) => name.includes('7.2'));
  const bases = records.map(
    (name) => JSON.parse(readFileSync(join(workspace.home, 'environments', name), 'utf8')).parts[0],
  );
  expect(bases).toEqual([bases[0], bases[0]]);
  const { environments } = await workspace.json(['env', 'list', ...X64]);
  const [digest] = output('sha256sum', join(STAND_INS, 'ds.x64-5.0.dev.tgz')).split(' ');
  expect(environments).toMatchObject([{ toolchain: 'synology', tarballs: { 'ds.x64-5.0.dev.tgz': digest } }]);
});

test.each([
  ['DSM 5', X64, /ELF32/],
  ['DSM 7', AVOTON, /ELF64/],
])('the examples build on the layout of %s, with the same bytes on each runner', async (_, target, width) => {
  const digests = [];
  for (const runner of RUNNERS) {
    const { packages, toolchains } = await built(runner, ...target, '--force', 'myproject', 'hello-module');
    expect(toolchains).toEqual(['synology']);
    const [module, service] = ['hello-module', 'myproject'].map((name) =>
      unpack(packages.find((one) => one.name === name).path),
    );
    expect(output('/sbin/modinfo', module.path('target/lib/hello.ko'))).toMatch(/^name: +hello\nvermagic: +6\.1\./m);
    expect(output('readelf', '-h', service.path('target/bin/myproject'))).toMatch(width);
    expect(output('readelf', '-p', '.comment', service.path('target/bin/myproject'))).toContain('GCC');
    digests.push(packages.map(({ sha256 }) => sha256));
  }
  expect(digests.at(-1)).toEqual(digests[0]);
});

test('a module is refused on the open toolchain before anything runs', async () => {
  expect(await workspace.build([...X64, '--toolchain', 'open', 'hello-module'])).toMatchObject({
    status: 2,
    steps: [],
    diagnostics: [
      { code: 'needs-kernel', hint: expect.stringContaining('env deploy --toolchain synology -p x64 -v 5.0') },
    ],
  });
});

describe('what scripts see', () => {
  const logOn = async (target, build) => {
    workspace.project('probe', {
      build,
      'main.c': '#include <standin.h>\nint main(void) { return standin_answer(); }\n',
    });
    return logOf(await built('local', ...target, 'probe'), 'probe');
  };
  const LINKS = '$CC $CFLAGS main.c $LDFLAGS -lstandin\n';

  test('on DSM 5 the template is the source of settings, and the root may be 32-bit', async () => {
    const log = await logOn(
      X64,
      `${LINKS}echo "$CC $DSM_BUILD_NUM $HOSTTYPE"; grep -E '^(CFLAGS|ConfigOpt)=' /env.mak`,
    );
    expect(log).toContain(`/i686-standin-linux-gnu-gcc 4418 ${KERNEL_RUNS_32_BITS ? 'i686' : 'x86_64'}\n`);
    expect(log).toContain('CFLAGS=-I/usr/syno/include -DSYNO_X64 -DFROM_TEMPLATE -O2 -g -DSDK_VER_MIN_REQUIRED=500\n');
    expect(log).toContain('ConfigOpt="--host=i686-linux-gnu"');
  });

  test('on DSM 6 the .deb is installed and gone', async () => {
    const log = await logOn(
      ['-p', 'avoton', '-v', '6.2'],
      `${LINKS}cat /usr/share/standin/from-deb; echo /*.deb "$CC"`,
    );
    expect(log).toMatch(/^installed\n\/\*\.deb .*-ccache-gcc$/m);
  });

  test("on DSM 7.2 the wrapper drops the root's own libraries, and the build number is the toolkit's", async () => {
    const log = await logOn(
      AVOTON,
      `${LINKS}echo $DSM_BUILD_NUM; readlink $ToolChainSysRoot/lib; $CC -### main.c -L/usr/lib/mine -L/opt/mine`,
    );
    expect(log).toContain('72726\nusr/lib\n');
    expect(log.match(/-L\S+mine/g)).toEqual(expect.arrayContaining(['-L/opt/mine']));
    expect(log).not.toContain('-L/usr/lib/mine');
  });
});

test('platforms share a build only where a project opts in', async () => {
  const opting = Object.assign(
    new Workspace({ app: { build: '$CC -c a.c', 'a.c': 'int a;', install: installScript() } }),
    { home: workspace.home },
  );
  const builds = async (platforms) => {
    const { steps } = await opting.built(['-p', platforms, '-v', '7.2', 'app']);
    return steps.filter(({ phase }) => phase === 'build').map((step) => `${step.platforms} ${step.status}`);
  };
  expect(await builds('avoton,braswell')).toEqual(['avoton built', 'braswell built']);
  writeFiles(opting.root, { 'synobuild.yaml': 'projects: { app: { share: true } }' });
  expect(await builds('braswell')).toEqual(['braswell built']);
  expect(await builds('avoton,braswell')).toEqual(['avoton,braswell cached']);
});

test('a deployed toolkit that breaks a pin stops the build', async () => {
  const pinned = Object.assign(new Workspace({ app: { build: 'true' } }), { home: workspace.home });
  writeFiles(pinned.root, { 'synobuild.yaml': `pins:\n  base_env-7.2.txz: ${'a'.repeat(64)}\n` });
  expect(await pinned.build([...AVOTON, 'app'])).toMatchObject({
    status: 2,
    diagnostics: [{ code: 'pin-mismatch', line: 2 }],
  });
});

test('EnvDeploy takes a folder of tarballs, and -c removes the environment on DSM 7', async () => {
  const braswell = ['-p', 'braswell', '-v', '7.2'];
  const deployed = async () => (await workspace.json(['env', 'list', ...braswell])).environments.length;
  expect(await workspace.run(['EnvDeploy', ...braswell, '-c'])).toMatchObject({ status: 0 });
  expect(await deployed()).toBe(0);
  expect(await workspace.run(['EnvDeploy', ...braswell, '-t', STAND_INS])).toMatchObject({ status: 0 });
  expect(await deployed()).toBe(1);
});

test('EnvDeploy keeps what it gets from a mirror, and -D takes that with no download', async () => {
  const toolkit = Object.assign(new Workspace(), { home: standInStore() });
  const envDeploy = (...flags) => toolkit.run(['EnvDeploy', ...AVOTON, ...flags]);
  writeFiles(toolkit.root, { 'synobuild.yaml': `runner: local\nmirror: ${server.url}/mirror\n` });
  server.requests = [];
  expect(await envDeploy('-D')).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/toolkit_tarballs\n.*without -D/),
  });
  expect((await envDeploy()).status).toBe(0);
  const paths = ['base/base_env-7.2.txz', 'avoton/ds.avoton-7.2.env.txz', 'avoton/ds.avoton-7.2.dev.txz'];
  expect(server.requests.map(({ path }) => path)).toEqual(paths.map((path) => `/mirror/7.2/${path}`));

  toolkit.home = standInStore();
  expect(await envDeploy('-D')).toMatchObject({ status: 0, stdout: expect.stringMatching(/avoton +synology/) });
  expect([server.requests.length, readdirSync(toolkit.path('toolkit_tarballs')).length]).toEqual([3, 3]);
});

test('an image replaces base_env, and is refused for a toolkit that is one root', async () => {
  const build = 'echo /usr/local/i686-* $DSM_BUILD_NUM; echo "#include <standin.h>" | $CC -E -P -';
  const own = Object.assign(new Workspace({ app: { build } }), { home: workspace.home });
  // Its compiler's folder tells this root from base_env.
  writeFiles(own.root, { 'synobuild.yaml': `projects: { app: { image: ${join(STAND_INS, 'ds.x64-5.0.env.tgz')} } }` });
  const log = logOf(await own.built(['-p', 'braswell', '-v', '7.2', 'app']), 'app');
  expect(log).toBe('/usr/local/i686-standin-linux-gnu 72726\nint standin_answer(void);\n');
  expect(await own.build([...X64, 'app'])).toMatchObject({ status: 2, diagnostics: [{ code: 'image' }] });
});

test.each(RUNNERS)('on %s, an old toolkit whose programs the kernel refuses says what to do', async (runner) => {
  const old = Object.assign(new Workspace(), { home: tempFolder() });
  const root = old.path('build_env', 'ds.x64-5.0');
  writeFiles(root, { 'env.mak.template': 'ToolChainPrefix=/none-\n' });
  writeUnrunnableBash(root);
  expect(await old.json(['env', 'deploy', '--adopt', '--offline', '--runner', runner])).toMatchObject({
    status: 3,
    diagnostics: [{ code: 'deploy-toolkit', hint: expect.stringContaining('ia32_emulation=on') }],
  });
});

test("a root of EnvDeploy is adopted with no download, without the host's keys", async () => {
  const old = Object.assign(new Workspace({ app: { build: 'ls -A /root /source; echo $DSM_BUILD_NUM' } }), {
    home: tempFolder(),
  });
  const root = old.path('build_env', 'ds.x64-5.0');
  mkdirSync(root, { recursive: true });
  output('tar', '-xf', join(STAND_INS, 'ds.x64-5.0.env.tgz'), '-C', root, '--anchored', '--exclude=dev/*');
  writeFiles(root, { 'root/.ssh/id_rsa': 'secret', 'source/stale/file': '', 'source/linux-3.x/Makefile': '' });
  const before = statSync(root).mtimeMs;
  expect((await old.json(['env', 'deploy', '--adopt', '--offline', '--runner', 'local'])).environments).toMatchObject([
    { platform: 'x64' },
  ]);
  const log = logOf(await old.built([...X64, 'app']), 'app');
  expect(log).toContain('4418');
  expect(log).toContain('linux-3.x');
  expect(log).not.toMatch(/\.ssh|stale/);
  expect(statSync(root).mtimeMs).toBe(before);
});

test("the toolkit's own sysroot wins over Debian's libraries", async () => {
  workspace.project('needs-zlib', { needs: ['zlib-1.x'], build: 'test ! -e /opt/synobuild/libraries || exit 1' });
  expect((await built('local', ...AVOTON, 'needs-zlib')).diagnostics).toEqual([]);
  const asked = await built('local', ...AVOTON, '--library', 'xz', 'needs-zlib');
  expect(asked).toMatchObject({ steps: [{ status: 'cached' }], diagnostics: [{ code: 'toolkit-libraries' }] });
});
