import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import {
  appendFileSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { basename, join } from 'node:path';
import { digest, Source } from '../../support/package-source';
import { makeSpk } from '../../support/spk';
import { output, tempFolder, until, writeFiles } from '../../support/workspace';

test('packages that appear, change and go are noticed, also with their folder', async () => {
  const source = await new Source().start();
  expect(source.said.diagnostics).toMatchObject([{ code: 'no-folder' }]);
  await source.offers([]);
  const first = await source.put('app-1/app.spk');
  await source.offers(['app 1.0-1']);
  const [{ link }] = await source.entries();

  const second = await source.put('app-2/dsm-7.0/app.spk', { info: { version: '2.0-1' } });
  await source.offers(['app 2.0-1']);
  writeFileSync(second, readFileSync(await makeSpk({ info: { version: '3.0-1' } })));
  await source.offers(['app 3.0-1']);
  rmSync(second);
  await source.offers(['app 1.0-1']);

  // At once, before the server can have looked.
  writeFileSync(first, 'a secret');
  expect((await fetch(link)).status).toBe(404);
  rmSync(source.workspace.path('result_spk'), { recursive: true });
  await source.offers([]);
  await source.put('new.spk');
  await source.offers(['app 1.0-1']);
});

test('a link to a folder can be pointed at the next release', async () => {
  const source = new Source();
  for (const version of ['1-1', '2-1']) await source.put(`${version}/app.spk`, { info: { version } });
  const [current, next] = ['current', 'next'].map((name) => source.workspace.path(name));
  symlinkSync('result_spk/2-1', current);
  await (await source.start(['current'])).offers(['app 2-1']);
  symlinkSync('result_spk/1-1', next);
  renameSync(next, current);
  await source.offers(['app 1-1']);
});

test('a file that is being copied gets one warning, and is offered once it is whole', async () => {
  const source = new Source();
  await source.put('other.spk', { info: { package: 'other' } });
  const bytes = readFileSync(await makeSpk({ payload: { data: randomBytes(5000) } }));
  const path = source.workspace.path('result_spk', 'app.spk');
  await source.start();
  let copied = 0;
  // The last cut leaves a tar that has INFO and package.tgz, and that tar reads without a complaint.
  for (const [round, end] of [
    0,
    700,
    bytes.indexOf('package.tgz') + 1024,
    bytes.indexOf('scripts/preinst'),
  ].entries()) {
    appendFileSync(path, bytes.subarray(copied, (copied = end)));
    await source.put('other.spk', { info: { package: 'other', version: `${round}` } });
    await source.offers([`other ${round}`]);
  }
  appendFileSync(path, bytes.subarray(copied));
  await source.offers(['app 1.0-1', 'other 3']);
  expect((await source.entries())[0].md5).toBe(digest('md5', bytes));
  await source.stop();
  expect(source.warnings).toMatchObject([{ file: path }]);
});

test('each broken file gets one warning, and what is no package gets none', async () => {
  const source = new Source();
  const folder = source.workspace.path('result_spk');
  const whole = readFileSync(await source.put('good.SPK', { payload: { data: randomBytes(7000) } }));
  await source.put('nameless.spk', { info: { package: undefined } });
  await source.put('checksum.spk', { info: { checksum: '0'.repeat(32) } });
  await source.put('no-minimum.spk', { info: { os_min_ver: undefined, firmware: '7.0-40000' } });
  const unfilled = Buffer.from(whole).fill(0, whole.indexOf('package.tgz') + 2048);
  const xz = readFileSync(
    await makeSpk({ payload: { data: randomBytes(5000) }, compress: (input) => execFileSync('xz', { input }) }),
  );
  const start = xz.indexOf('package.tgz') + 2048;
  writeFiles(folder, {
    'hole.spk': xz.fill(0, start, start + 512),
    'no-scripts.spk': Buffer.from(whole).fill(0, whole.indexOf('scripts/postinst')),
    'half-script.spk': Buffer.from(whole).fill(0, whole.indexOf('scripts/start-stop-status') + 530),
  });
  await source.put('arch.spk', { info: { package: 'other', arch: 'aarch64' } });
  symlinkSync('gone', join(folder, 'dangling.spk'));
  const ignored = { '.hidden.spk': 'x', '@eaDir/good.spk': 'x', 'notes.txt': 'x', 'folder.spk/readme': 'x' };
  writeFiles(folder, { 'page.spk': '<html>', 'unfilled.spk': unfilled, ...ignored });
  symlinkSync('.', join(folder, 'circle'));
  symlinkSync('loop.spk', join(folder, 'loop.spk'));
  output('mkfifo', join(folder, 'pipe.spk'));
  await source.start();
  await source.put('later.spk', { info: { package: 'later' } });
  await source.offers(['app 1.0-1', 'later 1.0-1']);
  await source.stop();
  expect(Object.fromEntries(source.warnings.map(({ file, msg }) => [basename(file), msg]))).toEqual({
    'checksum.spk': expect.stringContaining('does not match the checksum'),
    'arch.spk': expect.stringContaining('No NAS is known'),
    'dangling.spk': expect.stringContaining('leads nowhere'),
    'half-script.spk': expect.stringContaining('still being copied'),
    'no-scripts.spk': expect.stringContaining('still being copied'),
    'hole.spk': expect.stringContaining('damaged package.tgz'),
    'loop.spk': expect.stringContaining('ELOOP'),
    'nameless.spk': expect.stringContaining('does not set package'),
    'no-minimum.spk': expect.stringContaining('requires os_min_ver'),
    'page.spk': expect.stringContaining('page'),
    'unfilled.spk': expect.stringContaining('still being copied'),
  });
  expect(source.warnings).toHaveLength(11);
});

test('a second start takes what the first has read, unless the file has changed, and needs no store', async () => {
  const source = new Source();
  await source.put('a.spk', { info: { package: 'a' } });
  await source.put('b.spk', { info: { package: 'b' } });
  await (await source.start()).stop();
  const folder = join(source.workspace.home, 'served');
  const [stored] = readdirSync(folder).map((name) => join(folder, name));
  writeFileSync(stored, readFileSync(stored, 'utf8').replaceAll('1.0-1', '9-9'));
  await source.put('b.spk', { info: { package: 'b', version: '2-2' } });
  await (await source.start()).offers(['a 9-9', 'b 2-2']);
  await source.stop();

  for (const damage of ['{', '[1, null, ["x"]]']) {
    writeFileSync(stored, damage);
    await (await source.start()).offers(['a 1.0-1', 'b 2-2']);
    await source.stop();
  }
  await (
    await source.start([], { env: { SYNOBUILD_HOME: join(stored, 'below-a-file') } })
  ).offers(['a 1.0-1', 'b 2-2']);
  expect(readdirSync(source.workspace.path('result_spk'))).toEqual(['a.spk', 'b.spk']);
});

test("the default folder is the workspace's, and several can be named", async () => {
  const source = new Source();
  const elsewhere = tempFolder();
  await source.put('a.spk', { info: { package: 'a' } });
  renameSync(await makeSpk(), join(elsewhere, 'app.spk'));
  const cwd = source.workspace.path('source', 'empty');
  mkdirSync(cwd);
  await (await source.start([], { cwd })).offers(['a 1.0-1']);
  await (await source.start([elsewhere, 'result_spk', './result_spk/'])).offers(['a 1.0-1', 'app 1.0-1']);
  expect(source.said).toMatchObject({ files: 2, folders: [elsewhere, source.workspace.path('result_spk')] });
  await until(() => source.log.length > 0);
  expect(source.warnings).toEqual([]);
});
