import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { decompress } from '../../../src/archive/compression';
import { readTar } from '../../../src/archive/tar';
import { archiveToLayer } from '../../../src/toolchains/archive-layer';
import { normalisePackage } from '../../../src/package/normalise';
import { PackageFile } from '../../../src/package/package-file';
import { readPayload } from '../../../src/package/payload';
import { makeSpk, tarOf } from '../../support/spk';
import { output, tempFolder, unpack, writeFiles } from '../../support/workspace';

const SPARSE_FORMATS = [
  '--format=gnu',
  '--format=oldgnu',
  ...['0.0', '0.1', '1.0'].map((version) => `--format=pax --sparse-version=${version}`),
];
const LONG = `${'folder'.repeat(20)}/${'name'.repeat(30)}`;
const digest = (bytes) => createHash('md5').update(bytes).digest('hex');

function folderWith(files) {
  const folder = tempFolder();
  writeFiles(folder, files);
  return folder;
}

function saved(bytes) {
  return join(folderWith({ file: bytes }), 'file');
}

function gnuTar(folder, args) {
  const file = join(tempFolder(), 'archive.tar');
  output('tar', '-cf', file, '-C', folder, ...args.split(' '));
  return fs.readFileSync(file);
}

function writeSparse(file, size, offsets = []) {
  const descriptor = fs.openSync(file, 'w');
  for (const offset of offsets) fs.writeSync(descriptor, `at ${offset}`, offset);
  fs.ftruncateSync(descriptor, size);
  fs.closeSync(descriptor);
}

/** Reads in pieces that fit no block. */
async function members(bytes) {
  const pieces = Array.from({ length: Math.ceil(bytes.length / 777) }, (_, at) =>
    bytes.subarray(at * 777, (at + 1) * 777),
  );
  const found = [];
  for await (const { header, body } of readTar(Readable.from(pieces)))
    found.push({ ...header, content: await buffer(body) });
  return found;
}

const namesIn = async (bytes) => (await members(bytes)).map(({ name }) => name);

/** For what GNU tar reads, but does not write. */
function withField(tar, at, text, { signed = false } = {}) {
  const bytes = Buffer.from(tar);
  const block = bytes.subarray(at - (at % 512)).subarray(0, 512);
  bytes.write(text, at, 'latin1');
  block.fill(' ', 148, 156);
  const sum = block.reduce((total, byte) => total + (signed && byte > 127 ? byte - 256 : byte), 0);
  block.write(`${sum.toString(8).padStart(6, '0')}\0`, 148);
  return bytes;
}

async function layerOf(tar) {
  const folder = tempFolder();
  await archiveToLayer(Readable.from([tar]), undefined, folder, {
    signal: new AbortController().signal,
    progress() {},
  });
  return join(folder, 'files.tar');
}

async function expectLayerToGive(tar, original) {
  const extracted = tempFolder();
  output('tar', '-xf', await layerOf(tar), '-C', extracted);
  expect(output('diff', '-r', '--no-dereference', original, extracted)).toBe('');
}

const payloadOf = async (tar) => readPayload(await PackageFile.open(await makeSpk({ 'package.tgz': gzipSync(tar) })));

describe.each(SPARSE_FORMATS)('tar --sparse %s', (format) => {
  let folder, tar;
  beforeAll(() => {
    folder = folderWith({ [LONG]: '', last: 'text' });
    // So many parts that the map takes several blocks.
    writeSparse(
      join(folder, LONG),
      1_000_001,
      Array.from({ length: 60 }, (_, index) => index * 16384),
    );
    writeSparse(join(folder, 'hole'), 100_000);
    writeSparse(join(folder, 'tail'), 100_009, [100_000]);
    tar = gnuTar(folder, `--sparse ${format} ${LONG} hole tail last`);
    expect(tar.length).toBeLessThan(500_000);
  });

  test('gives whole files in a toolkit', () => expectLayerToGive(tar, folder));

  test('gives true names and sizes in a package', async () => {
    const files = [...(await payloadOf(tar)).values()].filter(({ header }) => header.type === 'file');
    expect(files.map(({ path, header }) => [path, header.size])).toEqual([
      [LONG, 1_000_001],
      ['hole', 100_000],
      ['tail', 100_009],
      ['last', 4],
    ]);
  });

  test('with a damaged map gives a plain error, or as many bytes as it states', async () => {
    const small = gnuTar(folder, `--sparse ${format} tail`);
    const holds = async (at, character) => {
      const damaged =
        format.includes('pax') && at % 1024 >= 512
          ? Buffer.from(small).fill(character, at, at + 1)
          : withField(small, at, character);
      try {
        for await (const { header, body } of readTar(Readable.from([damaged])))
          if (header.size < 1e6 && (await buffer(body)).length !== header.size) return false;
        return true;
      } catch (thrown) {
        return thrown.name === 'Error';
      }
    };
    const place = format.includes('pax')
      ? fc.oneof(fc.integer({ min: 512, max: 800 }), fc.integer({ min: 1536, max: 1570 }))
      : fc.integer({ min: 386, max: 495 });
    await fc.assert(fc.asyncProperty(place, fc.constantFrom(...'0179,\n\0\xff'), holds), { seed: 6, numRuns: 60 });
  });
});

test('holes count against the limits of packages and toolkits', async () => {
  const folder = tempFolder();
  for (const name of ['a', 'b']) writeSparse(join(folder, name), 200 << 20);
  writeSparse(join(folder, 'huge'), 9 * 2 ** 30);
  await expect(payloadOf(gnuTar(folder, '--sparse a b'))).rejects.toThrow('unpacks to more than the limit of 256 MiB');
  await expect(layerOf(gnuTar(folder, '--sparse huge'))).rejects.toThrow('more than 8 GiB of holes, with huge');
});

test.each(['gnu', 'pax'])('long names, and names that are not UTF-8, keep their bytes in %s', async (format) => {
  const folder = folderWith({ [LONG]: 'long', 'é/plain': '' });
  const at = (latin1) => Buffer.concat([Buffer.from(`${folder}/é/`), Buffer.from(latin1, 'latin1')]);
  for (const name of ['caf\xe8', 'caf\xe9']) fs.writeFileSync(at(name), name);
  fs.linkSync(at('caf\xe9'), at('hard'));
  fs.symlinkSync(Buffer.from('caf\xe8', 'latin1'), at('soft'));
  fs.symlinkSync(LONG, at('far\xff'));
  await expectLayerToGive(gnuTar(folder, `--format=${format} .`), folder);
});

test.each(['--format=v7', '--format=ustar', '--label=backup', '--incremental'])('tar %s is read', async (option) => {
  const folder = folderWith({ 'folder/file': 'text' });
  await expectLayerToGive(gnuTar(folder, `${option} folder`), folder);
});

describe('headers', () => {
  let folder, plain;
  beforeAll(() => {
    folder = folderWith({ a: 'text', b: 'more', empty: '' });
    plain = gnuTar(folder, '--format=gnu a b');
  });

  test("a global pax header holds for all later members, and a member's own comes first", async () => {
    const global = gnuTar(folder, '--format=pax --pax-option=uname=all,mtime=5 -T /dev/null').subarray(0, 1024);
    const own = gnuTar(folder, '--format=pax --mtime=@-1.5 empty');
    expect(await members(Buffer.concat([global, plain.subarray(0, 2048), own]))).toMatchObject([
      { uname: 'all', mtime: new Date(5000) },
      { uname: 'all', mtime: new Date(5000) },
      { uname: 'all', mtime: new Date(-2000) },
    ]);
  });

  test('sizes come from pax records and in base 256', async () => {
    const pax = withField(gnuTar(folder, '--format=pax --pax-option=size:=4 a b'), 1024 + 124, '0'.repeat(11));
    for (const tar of [pax, withField(plain, 124, `\x80${'\0'.repeat(10)}\x04`)])
      expect((await members(tar)).map(({ content }) => String(content))).toEqual(['text', 'more']);
    expect(await members(gnuTar(folder, '--format=gnu --owner=:3000000 --mtime=@-5 a'))).toMatchObject([
      { uid: 3_000_000, mtime: new Date(-5000) },
    ]);
    for (const size of ['\xff'.repeat(12), '0000000004x'])
      await expect(members(withField(plain, 124, size))).rejects.toThrow('impossible size');
  });

  test('a signed checksum is right, and any other wrong', async () => {
    expect(await namesIn(withField(plain, 0, '\xc3\xa9', { signed: true }))).toEqual(['é', 'b']);
    await expect(members(Buffer.from(plain).fill('c', 0, 1))).rejects.toThrow('wrong checksum');
  });

  test.each(['7', 'Z'])('a member with the flag %s is a file', async (flag) => {
    expect((await members(withField(plain, 156, flag)))[0]).toMatchObject({ type: 'file', size: 4 });
  });

  test('a file whose name ends in a slash is a folder, and a hard link has no data', async () => {
    const tar = gnuTar(folder, '--format=gnu empty b');
    expect(await members(withField(tar, 5, '/'))).toMatchObject([{ type: 'directory' }, { name: 'b' }]);
    expect(await namesIn(withField(withField(tar, 156, '1a'), 124, '00000000004'))).toEqual(['empty', 'b']);
  });

  test('what follows the end is no member, but its compression is still checked', async () => {
    for (const rest of [Buffer.from('garbage'), plain])
      expect(await namesIn(Buffer.concat([plain, rest]))).toEqual(['a', 'b']);
    const cut = gzipSync(Buffer.concat([plain, Buffer.alloc(1 << 20)])).subarray(0, -4);
    await expect(Readable.from(readTar(decompress(Readable.from([cut]), 'gzip'))).toArray()).rejects.toThrow(
      'end of file',
    );
  });

  test('a blank header, a name with no member and a later volume are refused', async () => {
    await expect(members(gnuTar(folder, 'empty b').fill(0, 0, 512))).rejects.toThrow('a header is blank');
    await expect(members(gnuTar(folder, '--format=pax a').subarray(0, 1024))).rejects.toThrow('ends too early');
    await expect(members(withField(plain, 156, 'M'))).rejects.toThrow('later volume');
  });
});

describe('the outer archive of a package', () => {
  const hardLink = (linkname) => ({ type: 'link', linkname });
  async function normalised(spk) {
    const file = join(tempFolder(), 'normal.spk');
    await normalisePackage(spk, file, 0);
    return file;
  }

  test('is the same whichever way tar packed it', async () => {
    const { folder, path } = unpack(await makeSpk());
    fs.rmSync(path('target'), { recursive: true });
    writeSparse(path('large'), 5 << 20, [1 << 20]);
    for (const name of ['INFO', 'package.tgz', 'large']) fs.linkSync(path(name), path(`A-${name}`));
    const ways = ['--hard-dereference .', '--sort=name .', '--sparse --format=pax .', '--xz .', '. INFO scripts'];
    const files = await Promise.all(ways.map((way) => normalised(saved(gnuTar(folder, way)))));
    expect(new Set(files.map((file) => digest(fs.readFileSync(file)))).size).toBe(1);
    expect(output('diff', '-r', '--exclude=target', folder, unpack(files[0]).folder)).toBe('');
  });

  test('may name a file twice, or by a hard link', async () => {
    const { folder, path } = unpack(await makeSpk());
    const twice = await PackageFile.open(saved(gnuTar(folder, 'INFO package.tgz INFO package.tgz')));
    for (const name of ['INFO', 'package.tgz']) fs.linkSync(path(name), path(`A-${name}`));
    const linked = await PackageFile.open(saved(gnuTar(folder, 'A-INFO A-package.tgz INFO package.tgz')));
    for (const file of [twice, linked])
      expect([file.info.get('package'), [...(await readPayload(file)).keys()]]).toEqual(['app', ['readme']]);
  });

  test.each([
    ['hard link to no file', { LICENSE: hardLink('missing') }],
    ['package.tgz under a second name', { copy: hardLink('package.tgz') }],
    ['written through a link', { soft: { type: 'symlink', linkname: 'conf' }, hard: hardLink('soft'), 'hard/x': '' }],
  ])('is refused with "%s"', async (message, files) => {
    await expect(PackageFile.open(await makeSpk(files))).rejects.toThrow(message);
  });

  test("is not held to a stranger's limits when a build made it", async () => {
    const { folder, path } = unpack(await makeSpk());
    writeSparse(path('large'), 65 << 20);
    fs.symlinkSync('/usr/share/licence', path('LICENSE'));
    const spk = saved(gnuTar(folder, '--sparse .'));
    await expect(PackageFile.open(spk)).rejects.toThrow('limit of 64 MiB');
    expect(fs.statSync(await normalised(spk)).size).toBeGreaterThan(65 << 20);
  });

  test.each([
    ['Call pkg_make_package', () => tarOf({ INFO: 'package=a\nversion=1\n' })],
    ['damaged package.tgz', () => makeSpk({ compress: (tar) => gzipSync(tar).subarray(0, -4) })],
    ['package.tgz that is cut short', () => makeSpk({ 'package.tgz': gnuTar(tempFolder(), '--xz .').subarray(0, -4) })],
    ['package.tgz that is no archive', () => makeSpk({ 'package.tgz': 'text' })],
  ])('fails a build with "%s"', async (message, make) => {
    await expect(normalised(await make())).rejects.toThrow(message);
  });
});
