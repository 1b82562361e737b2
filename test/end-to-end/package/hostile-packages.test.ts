import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { loadCatalog } from '../../../src/catalog/load';
import { readElf } from '../../../src/package/elf';
import { MalformedElf } from '../../../src/archive/elf-reader';
import { lintPackage } from '../../../src/package/lint/lint';
import { makeSpk } from '../../support/spk';
import { output, tempFolder, Workspace } from '../../support/workspace';

const link = (linkname, type = 'symlink') => ({ type, linkname });
const cut = async (file) => (writeFileSync(file, readFileSync(file).subarray(0, 2000)), file);
const ZEROS = gzipSync(Buffer.alloc(1 << 24));

test.each([
  ['leads outside itself', () => makeSpk({ '../escaped': 'x' })],
  ['leads outside itself', () => makeSpk({ payload: { '/tmp/escaped': 'x' } })],
  ['leads outside itself', () => makeSpk({ payload: { hard: link('../../etc/passwd', 'link') } })],
  ['link that leads outside itself', () => makeSpk({ LICENSE: link('/etc/passwd') })],
  ['written through a link', () => makeSpk({ payload: { out: link('..'), 'out/escaped': 'x' } })],
  ['no file, folder or link', () => makeSpk({ disk: { type: 'block-device' } })],
  [
    'unpacks to more than the limit',
    () => makeSpk({ compress: (tar) => Buffer.concat([gzipSync(tar), ...Array(40).fill(ZEROS)]) }),
  ],
  ['INFO of more than the limit', () => makeSpk({ info: { changelog: 'x'.repeat(5 << 20) } })],
  ['cut short', async () => cut(await makeSpk())],
  ['package.tgz that is cut short', () => makeSpk({ compress: (tar) => gzipSync(tar).subarray(0, 40) })],
  ['package.tgz that is no archive', () => makeSpk({ 'package.tgz': 'text' })],
])('case %#: a package is refused with "%s", and nothing is written', async (message, make) => {
  const [file, workspace, TMPDIR] = [await make(), new Workspace(), tempFolder()];
  for (const [command, status] of [
    ['lint', 1],
    ['inspect', 2],
    ['rehearse', 2],
  ]) {
    const diagnostics = [{ code: 'broken-package', message: expect.stringContaining(message) }];
    expect(await workspace.json([command, file], { env: { TMPDIR } })).toMatchObject({ status, diagnostics });
  }
  expect([readdirSync(TMPDIR), readdirSync(workspace.root), readdirSync(join(file, '..'))]).toEqual([
    [],
    ['source'],
    ['test.spk'],
  ]);
});

const edits = (length) => fc.array(fc.tuple(fc.nat(length - 1), fc.nat(255)), { minLength: 1, maxLength: 12 });
function edited(original, changes) {
  const bytes = Buffer.from(original);
  for (const [at, value] of changes) bytes[at] = value;
  return bytes;
}

test.each(['/bin/true', '/usr/arm-linux-gnueabihf/lib/libm.so.6', '/usr/powerpc-linux-gnu/lib/libm.so.6'])(
  '%s is read as readelf reads it, and damage to it never crashes the reader',
  (path) => {
    const [original, text] = [readFileSync(path), output('readelf', '-dVW', path)];
    const read = (bytes) => readElf((offset, length) => bytes.subarray(offset, offset + length));
    const all = (pattern) => [...new Set([...text.matchAll(pattern)].map(([, name]) => name))];
    expect(read(original)).toMatchObject({
      needed: all(/Shared library: \[(.*)\]/g),
      glibc: all(/Name: GLIBC_([\d.]+) +Flags: none +Version/g),
    });
    const survives = (changes) => {
      try {
        return Array.isArray(read(edited(original, changes)).needed);
      } catch (thrown) {
        return thrown instanceof MalformedElf;
      }
    };
    fc.assert(fc.property(edits(600), survives), { seed: 6, numRuns: 1000 });
  },
);

test('a damaged archive gives findings, never an exception', async () => {
  const [catalog, file] = [await loadCatalog(), await makeSpk({ compress: (tar) => tar })];
  const original = readFileSync(file);
  const lints = async (changes, length) => {
    writeFileSync(file, edited(original, changes).subarray(0, length));
    return Array.isArray((await lintPackage(file, catalog)).findings);
  };
  await fc.assert(fc.asyncProperty(edits(original.length), fc.nat(original.length * 3), lints), {
    seed: 6,
    numRuns: 300,
  });
});

test('so does any JSON in the place of any file', async () => {
  const catalog = await loadCatalog();
  const keys = fc.constantFrom(
    ...'defaults run-as ctrl-script tool action relpath port-config protocol-file usr-local-linker bin data-share shares items subitems key type .url icon url toc nodes content title stringset constructor __proto__'.split(
      ' ',
    ),
  );
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { depthSize: 'small' },
      fc.jsonValue({ maxDepth: 0 }),
      fc.array(tie('value'), { maxLength: 3 }),
      fc.dictionary(keys, tie('value'), { maxKeys: 5 }),
    ),
  }));
  const lints = async (json) => {
    const text = JSON.stringify(json);
    const files = {
      'conf/privilege': text,
      'conf/resource': text,
      'conf/PKG_DEPS': text,
      'WIZARD_UIFILES/install_uifile': text,
    };
    const file = await makeSpk({
      ...files,
      info: { dsmuidir: 'ui' },
      payload: { 'ui/config': text, 'ui/helptoc.conf': text },
    });
    return (await lintPackage(file, catalog)).findings.every(({ code }) => code !== 'json-syntax');
  };
  await fc.assert(fc.asyncProperty(value, lints), { seed: 6, numRuns: 200 });
});
