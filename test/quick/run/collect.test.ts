import { copyFileSync, readdirSync, readFileSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { collect } from '../../../src/run/results/collect';
import { Store } from '../../../src/store/store';
import { digestOfFileSync } from '../../../src/support/digest';
import { makeSpk } from '../../support/spk';
import { tempFolder, writeFiles } from '../../support/workspace';

class Results {
  store = new Store(tempFolder());
  results = tempFolder();

  path = (name) => join(this.results, 'app-1', name);

  /** Each file is a text, or `{ from }` for a copy. Gives the warnings. */
  async collect(dsm, files, severalVersions = false) {
    const folder = tempFolder();
    const products = Object.entries(files).map(([fileName, content]) => {
      if (content.from) copyFileSync(content.from, join(folder, fileName));
      else writeFileSync(join(folder, fileName), content);
      const [sha256, kind] = [digestOfFileSync(join(folder, fileName)), fileName.endsWith('.spk') ? 'spk' : 'tarball'];
      return { kind, folder: 'app-1', stored: fileName, fileName, sha256 };
    });
    const step = { targets: [{ dsm, platform: 'avoton' }], source: { project: { name: 'app' } } };
    const { store, results } = this;
    const outcomes = [{ step, entry: { folder, facts: { products } } }];
    const { diagnostics } = await collect(outcomes, { store, results, severalVersions });
    return diagnostics.map(({ message }) => message);
  }

  get files() {
    const names = readdirSync(this.path(''), { recursive: true }).filter((name) => statSync(this.path(name)).isFile());
    return Object.fromEntries(names.map((name) => [name, readFileSync(this.path(name), 'utf8')]));
  }
}

test("another DSM version's package moves to its folder with all that belongs to it, in both directions", async () => {
  const results = new Results();
  await results.collect('6.2', { 'a.spk': 'six', 'a_debug.spk': 'six debug', 'a.txz': 'six lib', 'b.spk': 'other' });
  writeFileSync(results.path('a.cdx.json'), 'bill');
  writeFileSync(results.path('a.licences.txt'), 'texts');
  expect(await results.collect('7.2', { 'a.spk': 'seven', 'a.txz': 'seven lib' })).toEqual(
    ['a.spk', 'a_debug.spk', 'a.txz'].map(
      (name) => `The earlier ${name}, for DSM 6.2, was moved to ${join('app-1', 'dsm-6.2', name)}`,
    ),
  );
  expect(await results.collect('7.2', { 'a.spk': 'seven again' })).toEqual([]);
  expect(await results.collect('6.2', { 'a.spk': 'six' })).toHaveLength(1);
  expect(results.files).toEqual({
    'a.spk': 'six',
    'a.txz': 'seven lib',
    'b.spk': 'other',
    'dsm-6.2/a.cdx.json': 'bill',
    'dsm-6.2/a.licences.txt': 'texts',
    'dsm-6.2/a.spk': 'six',
    'dsm-6.2/a.txz': 'six lib',
    'dsm-6.2/a_debug.spk': 'six debug',
    'dsm-7.2/a.spk': 'seven again',
  });
});

test('a package that lies in both places is the latest in both', async () => {
  const results = new Results();
  await results.collect('6.2', { 'a.spk': 'early' });
  await results.collect('6.2', { 'a.spk': 'later' }, true);
  expect(results.files).toEqual({ 'a.spk': 'later', 'dsm-6.2/a.spk': 'later' });
  await results.collect('6.2', { 'a.spk': 'latest' });
  expect(results.files).toEqual({ 'a.spk': 'latest', 'dsm-6.2/a.spk': 'latest' });
});

test("a later file in the version's folder is not replaced by an earlier one", async () => {
  const results = new Results();
  await results.collect('6.2', { 'a.spk': 'early' });
  utimesSync(results.path('a.spk'), 1, 1);
  writeFiles(results.path('dsm-6.2'), { 'a.spk': 'late' });
  expect(await results.collect('7.2', { 'a.spk': 'seven' })).toEqual([expect.stringContaining('is outdated by')]);
  expect(results.files).toEqual({ 'a.spk': 'seven', 'dsm-6.2/a.spk': 'late' });
});

test('runs that collect at once keep both packages', async () => {
  const results = new Results();
  await Promise.all(['6.2', '7.2'].map((dsm) => results.collect(dsm, { 'a.spk': dsm })));
  expect(Object.values(results.files).sort()).toEqual(['6.2', '7.2']);
});

test('a bill of materials goes with the package that it describes', async () => {
  const results = new Results();
  await results.collect('7.2', { 'a.spk': 'first' });
  writeFileSync(results.path('a.cdx.json'), 'bill');
  await results.collect('7.2', { 'a.spk': 'first' });
  expect(results.files).toHaveProperty(['a.cdx.json']);
  await results.collect('7.2', { 'a.spk': 'second' });
  expect(results.files).toEqual({ 'a.spk': 'second' });
});

test.each([
  [{ dsm: '6.2' }, ['a.spk', 'dsm-6.2/a.spk']],
  [{ dsm: '7.0', info: { toolkit_version: '42784' } }, ['a.spk', 'dsm-7.1/a.spk']],
  [{ dsm: '7.0', info: { description: 'Earlier' } }, ['a.spk']],
])('a package of which the store knows nothing is judged by its INFO: %j', async (earlier, names) => {
  const results = new Results();
  await results.collect('7.2', { 'a.spk': 'noted' });
  copyFileSync(await makeSpk(earlier), results.path('a.spk'));
  await results.collect('7.2', { 'a.spk': { from: await makeSpk() } });
  expect(Object.keys(results.files).sort()).toEqual(names);
});
