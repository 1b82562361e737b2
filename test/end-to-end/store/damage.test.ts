import {
  appendFileSync,
  existsSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { installScript, logOf, output, RUNNERS, statuses, tempFolder, Workspace, X64 } from '../../support/workspace';

const LIB = { build: 'echo original > /made', data: 'pristine\n' };
const READS = 'cat /made ../lib/data';

async function builtOnce(runner = 'local') {
  const workspace = new Workspace({ lib: LIB, app: { needs: ['lib'], build: READS } }, runner);
  await workspace.built([...X64, 'app']);
  const holding = (area, word) =>
    readdirSync(join(workspace.home, area))
      .map((key) => join(workspace.home, area, key))
      .find((folder) => readFileSync(join(folder, 'files.tar'), 'latin1').includes(word));
  const again = () => workspace.project('app', { build: `${READS}\n` }).built([...X64, 'app']);
  return { workspace, again, layer: holding('steps', 'original'), source: holding('sources', 'pristine') };
}

function garble(file, word) {
  writeFileSync(file, readFileSync(file, 'latin1').replaceAll(word, word.toUpperCase()), 'latin1');
}

test.each(RUNNERS)('a layer whose bytes changed is made again on the %s runner', async (runner) => {
  const { again, layer, source } = await builtOnce(runner);
  garble(join(layer, 'files.tar'), 'original');
  garble(join(source, 'files.tar'), 'pristine');
  for (const folder of [layer, source]) rmSync(join(folder, 'unpacked'), { recursive: true, force: true });
  const result = await again();
  expect([statuses(result)['lib:build'], logOf(result, 'app')]).toEqual(['built', 'original\npristine\n']);
});

test('files that were changed in or taken from an unpacked layer come back', async () => {
  const { again, layer, source } = await builtOnce();
  appendFileSync(join(layer, 'unpacked/files/made'), 'more\n');
  rmSync(join(source, 'unpacked/files/source/lib/data'));
  const result = await again();
  expect([statuses(result)['lib:build'], logOf(result, 'app')]).toEqual(['cached', 'original\npristine\n']);
});

test('an unpacked layer that nobody touched is kept', async () => {
  const { again, layer } = await builtOnce();
  const { ino } = statSync(join(layer, 'unpacked'));
  await again();
  expect(statSync(join(layer, 'unpacked')).ino).toBe(ino);
});

test('a store that was copied without its dates is still whole', async () => {
  const { workspace, again } = await builtOnce();
  const copy = tempFolder();
  output('cp', '-rP', `${workspace.home}/.`, copy);
  workspace.home = copy;
  const result = await again();
  expect([statuses(result)['lib:build'], logOf(result, 'app')]).toEqual(['cached', 'original\npristine\n']);
});

test('a package that rotted without a trace in its date is not delivered, and is made again', async () => {
  const workspace = new Workspace({ app: { install: installScript() } });
  await workspace.built([...X64, 'app']);
  const stored = join((await workspace.built([...X64, 'app'])).steps.at(-1).log, '..', 'product-0');
  utimesSync(stored, 1000, 1000);
  const { packages } = await workspace.built([...X64, 'app']);
  garble(stored, 'version');
  utimesSync(stored, 1000, 1000);
  rmSync(workspace.path('result_spk'), { recursive: true });
  expect(await workspace.build([...X64, 'app'])).toMatchObject({ status: 3, diagnostics: [{ code: 'store-entry' }] });
  expect(existsSync(packages[0].path)).toBe(false);
  expect((await workspace.built([...X64, 'app'])).packages).toEqual(packages);
});
