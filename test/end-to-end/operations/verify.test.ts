import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { installScript, RUNNERS, statuses, Workspace, X64 } from '../../support/workspace';

const install = installScript('cp a.o made /tmp/payload');
const source = { 'a.c': 'int a;\n', install };

test.each(RUNNERS)(
  'on the %s runner a reproducible package is verified, and the store stays as it was',
  async (runner) => {
    const workspace = new Workspace({ app: { ...source, build: '$CC -c a.c; echo same >made' } }, runner);
    const { packages } = await workspace.built([...X64, 'app']);
    const stored = readdirSync(join(workspace.home, 'steps'));
    expect(await workspace.built([...X64, '--verify', 'app'])).toMatchObject({ packages });
    expect(readdirSync(join(workspace.home, 'steps'))).toEqual(stored);
  },
);

test('the files that differ are named with their likely cause, and nothing is delivered', async () => {
  const build = '$CC -c a.c; date +%N >stamp; cat stamp >made';
  const workspace = new Workspace({ app: { ...source, build } });
  const { status, diagnostics } = await workspace.build([...X64, '--verify', 'app']);
  expect([status, diagnostics.map(({ code }) => code)]).toEqual([1, ['not-reproducible']]);
  expect(diagnostics[0].hint.match(/^ +\S.*/gm)).toEqual([
    '  package.tgz/made (content)',
    '  /source/app/made (content)',
    '  /source/app/stamp (content)',
  ]);
  expect(existsSync(workspace.path('result_spk'))).toBe(false);
  expect(new Set(Object.values(statuses(await workspace.built([...X64, 'app']))))).toEqual(new Set(['cached']));
});

test('an object that the cache has wrong is found', async () => {
  const plant = 'for entry in /var/cache/synobuild/objects/*.gz; do echo wrong | gzip >$entry; done';
  const workspace = new Workspace({ app: { ...source, build: `$CC -c a.c; ${plant}; $CC -c a.c; touch made` } });
  const { diagnostics } = await workspace.build([...X64, '--verify', 'app']);
  expect(diagnostics[0].hint).toMatch(/^ {2}package.tgz\/a.o \(content\)$/m);
});
