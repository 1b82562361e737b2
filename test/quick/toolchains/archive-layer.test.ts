import { createReadStream, createWriteStream } from 'node:fs';
import { join } from 'node:path';
import { readTar, writeTar } from '../../../src/archive/tar';
import { archiveToLayer } from '../../../src/toolchains/archive-layer';
import { tempFolder } from '../../support/workspace';

const file = (name, mode = 0o644) => ({ header: { name, mode }, body: Buffer.from('x') });
const special = (type) => (name, linkname) => ({ header: { name, type, linkname, mode: 0o755 } });
const [folder, symlink, hardLink, device] = ['directory', 'symlink', 'link', 'character-device'].map(special);

/** The members of the last archive's layer, without its folders. */
async function stack(...archives) {
  let below;
  for (const members of archives) {
    const layer = { key: '', folder: tempFolder() };
    const tar = join(tempFolder(), 'archive.tar');
    await writeTar(members, createWriteStream(tar));
    await archiveToLayer(createReadStream(tar), below, layer.folder, {
      signal: new AbortController().signal,
      progress() {},
    });
    below = layer;
  }
  const found = [];
  for await (const { header } of readTar(createReadStream(join(below.folder, 'files.tar')))) {
    if (header.type !== 'directory')
      found.push([header.name, header.type, header.linkname || header.mode.toString(8)].join(' '));
  }
  return found;
}

test('a later archive goes through an earlier linked folder, and leaves the link', async () => {
  const base = [folder('./usr/lib/'), symlink('./lib', 'usr/lib')];
  expect(await stack(base, [folder('./lib/'), file('./lib/a.so')])).toEqual(['usr/lib/a.so file 644']);
});

test.each(['/etc', '../../../../etc', '/../etc'])('a link to %s stays inside the root', async (target) => {
  expect(await stack([folder('etc/'), symlink('opt/out', target)], [file('opt/out/passwd')])).toEqual([
    'etc/passwd file 644',
  ]);
});

test('a name that climbs out, and a loop of links, are refused', async () => {
  await expect(stack([file('a/../../b')])).rejects.toThrow('leads out of the root');
  await expect(stack([symlink('a', 'b'), symlink('b', 'a'), file('a/c')])).rejects.toThrow('loop of links');
});

test('devices and set-uid bits are dropped', async () => {
  expect(await stack([device('dev/null'), file('bin/su', 0o4755)])).toEqual(['bin/su file 755']);
});

test('a hard link stays one within its archive, and reaches an earlier archive as a symbolic one', async () => {
  expect(await stack([file('old')], [file('new'), hardLink('a', 'new'), hardLink('b', 'old')])).toEqual([
    'new file 644',
    'a link new',
    'b symlink /old',
  ]);
});
