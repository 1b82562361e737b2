import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { loadCatalog } from '../../../src/catalog/load';
import { lintPackage } from '../../../src/package/lint/lint';
import { makeSpk } from '../../support/spk';
import { tempFolder, writeFiles } from '../../support/workspace';

const findingsOf = async (file) => (await lintPackage(file, await loadCatalog())).findings;

function archive(command, ...names) {
  const cwd = tempFolder();
  writeFiles(cwd, Object.fromEntries(names.map((name) => [name, 'text'])));
  return execFileSync(...{ zip: ['zip', ['-qr', '-', '.']], tar: ['tar', ['-cz', '.']] }[command], { cwd });
}

afterEach(() => jest.restoreAllMocks());

test.each([
  ['a zip that holds out/Sample-1.0-1.spk: unpack it', archive('zip', 'out/Sample-1.0-1.spk', '__MACOSX/._Sample.spk')],
  ['a tar that holds a.spk', archive('tar', 'a.spk')],
  ["a zip of a project's sources", archive('zip', 'app-main/SynoBuildConf/build')],
  ['a tar of source code', archive('tar', 'app-1.0/configure')],
  ["a zip of a package's files", archive('zip', 'INFO', 'package.tgz')],
  ['a tar of DSM itself', archive('tar', 'VERSION', 'hda1.tgz')],
  ['a zip with no .spk', archive('zip', 'readme')],
  ['empty', ''],
  ['nothing but zeros', Buffer.alloc(9000)],
  ['a Git LFS pointer', 'version https://git-lfs.github.com/spec/v1\n'],
  ['an HTML page', '\n<!DOCTYPE html>'],
  ['JSON', '{"message":"Not Found"}'],
  ['a Linux program', readFileSync('/bin/true')],
  ['a Debian package', '!<arch>\ndebian-binary'],
  ['a checksum', `${'ab'.repeat(32)}  a.spk\n`],
  ['text that starts with "404: Not Found"', '404: Not Found'],
])('%s is named', async (what, content) => {
  const file = join(tempFolder(), 'mistaken.spk');
  writeFileSync(file, content);
  expect(await findingsOf(file)).toMatchObject([
    { message: expect.stringContaining(`is ${what}`), fix: expect.any(String) },
  ]);
});

test('a missing path is put down to the key that names it', async () => {
  const resource = '{"usr-local-linker":{"bin":["bin/gone"]}}';
  const findings = await findingsOf(await makeSpk({ info: { dsmuidir: 'ui' }, 'conf/resource': resource }));
  expect(findings.map(({ message }) => message)).toEqual([
    'bin/gone is not in package.tgz, but usr-local-linker.bin in conf/resource names it',
    'ui is not in package.tgz, but dsmuidir in INFO names it',
  ]);
});

test('a list of platforms with gaps names the models that it locks out', async () => {
  const [{ message }] = await findingsOf(await makeSpk({ info: { arch: 'apollolake avoton', exclude_arch: 'v1000' } }));
  expect(message).toMatch(/^The family x86_64 would also reach .*geminilake \([^)]*DS220\+/);
  expect(message).not.toContain('v1000 ');
});

test('xz is read on a host that lacks the program', async () => {
  const [whole, cut] = [Infinity, -30].map((end) => (input) => execFileSync('xz', { input }).subarray(0, end));
  const files = [await makeSpk({ compress: whole }), await makeSpk({ compress: cut })];
  jest.replaceProperty(process, 'env', { PATH: tempFolder() });
  expect([await findingsOf(files[0]), await findingsOf(files[1])]).toMatchObject([[], [{ code: 'broken-package' }]]);
});
