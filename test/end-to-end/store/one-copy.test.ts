import { appendFileSync, existsSync, mkdirSync, readdirSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { deployParts } from '../../../src/toolchains/part';
import { openLocalRunner } from '../../../src/runner/local/local-runner';
import { readLayerFile, writeLayer } from '../../../src/store/layer';
import { Store } from '../../../src/store/store';
import { seedBase, output, tempFolder } from '../../support/workspace';

const CONTENT = Buffer.alloc(4 << 20, 'abc');
const { signal } = new AbortController();

async function useLargePart(home) {
  const store = new Store(home);
  let made = 0;
  const make = (folder) => (made++, writeLayer(folder, [{ header: { name: 'large', mode: 0o644 }, body: CONTENT }]));
  const [layer] = await deployParts([{ key: 'large', below: [], make }], { store, signal });
  const root = [...seedBase(), layer];
  let size = '';
  const job = { root, files: [], layers: [], command: ['stat', '-c', '%s', '/large'], signal };
  await (await openLocalRunner(store)).run({ ...job, onOutput: (chunk) => void (size += chunk) });
  expect(Number(size)).toBe(CONTENT.length);
  return { made, layer };
}

const checkedLongAgo = (home) => utimesSync(join(home, 'parts/large/unpacked/checked'), 1000, 1000);

test('a large part is kept unpacked only, and still gives an archive', async () => {
  const home = tempFolder();
  const { layer } = await useLargePart(home);
  expect(readdirSync(layer.folder).sort()).toEqual(['entry.json', 'unpacked']);
  expect((await readLayerFile(layer, 'large')).equals(CONTENT)).toBe(true);
  expect((await useLargePart(home)).made).toBe(0);
});

test('it survives a copy of the store, and is made again once it is damaged', async () => {
  const [home, copy] = [tempFolder(), join(tempFolder(), 'copy')];
  await useLargePart(home);
  mkdirSync(copy);
  output('cp', '-rP', `${home}/.`, copy);
  checkedLongAgo(copy);
  expect((await useLargePart(copy)).made).toBe(0);
  appendFileSync(join(copy, 'parts/large/unpacked/files/large'), 'more');
  checkedLongAgo(copy);
  expect((await useLargePart(copy)).made).toBe(1);
  expect(existsSync(join(copy, 'parts/large/files.tar'))).toBe(false);
});
