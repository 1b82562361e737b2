import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { unpackIfSmall } from '../../../src/runner/local/small-layers';
import { writeLayer } from '../../../src/store/layer';
import { output, tempFolder } from '../../support/workspace';

const file = (name, mode = 0o644) => ({ header: { name, mode }, body: Buffer.from(name) });
const folder = (name, mode = 0o755) => ({ header: { name, type: 'directory', mode } });
const link = (name, linkname, type = 'symlink') => ({ header: { name, type, linkname } });

async function archiveOf(members) {
  const place = tempFolder();
  await writeLayer(place, members);
  return join(place, 'files.tar');
}

test('a small layer is unpacked as tar does it', async () => {
  const members = [folder('./a/', 0o1777), file('./a/b', 0o4555), file('./ü', 0o400), link('./c', '/etc')];
  const [archive, ours, theirs] = [await archiveOf(members), tempFolder(), tempFolder()];
  expect(await unpackIfSmall(archive, ours)).toBe(true);
  output('tar', '-xpf', archive, '--no-same-owner', '-C', theirs);
  const listing = (root) =>
    output('find', root, '-mindepth', '1', '-printf', '%P %y %m %s %T@ %l\n').split('\n').sort();
  expect(listing(ours)).toEqual(listing(theirs));
});

test.each([
  ['a file below a link', [link('a', '..'), file('a/b')]],
  ['a file in place of a link', [link('a', '../b'), file('a')]],
  ['a path that leads out', [file('../b')]],
  ['an absolute path', [file('/b')]],
  ['a hard link', [file('a'), link('b', 'a', 'link')]],
  ['a folder that is closed to its owner', [folder('a/', 0o555), file('a/b')]],
])('one with %s is left to tar', async (_, members) => {
  const place = tempFolder();
  expect(await unpackIfSmall(await archiveOf(members), join(place, 'files'))).toBe(false);
  expect([readdirSync(place), existsSync('/b')]).toEqual([[], false]);
});
