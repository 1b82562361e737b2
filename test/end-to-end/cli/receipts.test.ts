import { chmodSync, readdirSync, readFileSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { installScript, Workspace, writeFiles, X64 } from '../../support/workspace';

const workspace = new Workspace({ app: { build: 'cat data', install: installScript(), data: 'one' } });
const data = workspace.path('source/app/data');
const build = (env = {}) => workspace.build([...X64, '-E', 'WORD', 'app'], { env: { WORD: 'secret', ...env } });

/** A run that is answered from a receipt starts no log of its own. */
async function receipted() {
  for (let last = await build(), tries = 0; tries < 50; tries++) {
    const next = await build();
    if (next.log === last.log) return next;
    last = next;
  }
  throw new Error('no receipt was used');
}

test('a build with nothing to do is answered from its receipt, as it would be without', async () => {
  const replayed = await receipted();
  const entry = dirname(replayed.steps[0].log);
  utimesSync(entry, 1000, 1000);
  expect((await build({ UNRELATED: '1' })).log).toBe(replayed.log);
  expect(statSync(entry).mtimeMs).toBeGreaterThan(1e12);
  const folder = join(workspace.home, 'receipts');
  expect(readFileSync(join(folder, readdirSync(folder)[0]), 'utf8')).not.toContain('secret');
  writeFileSync(join(folder, readdirSync(folder)[0]), '{"stamps": 1');
  expect({ ...(await build()), log: '', seconds: 0 }).toEqual({ ...replayed, log: '', seconds: 0 });
});

test.each([
  ['an edit that keeps size and date', () => (writeFileSync(data, 'two'), utimesSync(data, 1000, 1000))],
  ['a new file', () => writeFiles(workspace.root, { 'source/app/more': '' })],
  ['a mode', () => chmodSync(data, 0o755)],
  ['new settings', () => writeFiles(workspace.root, { 'synobuild.yaml': 'env: [A=1]\n' })],
  ['a lost result', ({ steps }) => rmSync(dirname(steps[0].log), { recursive: true })],
  ['a passed variable', () => ({ env: { WORD: 'other' } })],
  ['the date for packages', () => ({ env: { SOURCE_DATE_EPOCH: '5' } })],
])('%s is noticed', async (_, change) => {
  utimesSync(data, 1000, 1000);
  const { steps } = await build(change(await receipted())?.env);
  expect(steps[0].status).toBe('built');
});

test('a package that was changed in result_spk is delivered again', async () => {
  const [{ path }] = (await receipted()).packages;
  const bytes = readFileSync(path);
  writeFileSync(path, 'other');
  await build();
  expect(readFileSync(path).equals(bytes)).toBe(true);
});
