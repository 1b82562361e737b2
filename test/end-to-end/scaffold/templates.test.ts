import { join } from 'node:path';
import { rehearsed, testTemplates } from '../../support/templates';
import { REPOSITORY, tempFolder, Workspace } from '../../support/workspace';

testTemplates('5.0', 'qoriq', ['cmake']);

test('the kernel module does so on a stand-in for DSM 5', async () => {
  const [workspace, rehearsing] = [Object.assign(new Workspace(), { home: tempFolder() }), new Workspace()];
  await workspace.run(['init', 'my-module', '--template', 'kernel-module']);
  await workspace.run([
    'env',
    'deploy',
    '--runner',
    'local',
    '-p',
    'x64',
    '-v',
    '5.0',
    '-t',
    join(REPOSITORY, '.cache', 'stand-ins'),
  ]);
  const { packages, diagnostics } = await workspace.built(['-p', 'x64', '-v', '5.0', '--lint', 'warn', 'my-module']);
  const [, found, last] = await rehearsed(rehearsing, packages[0]);
  // The stand-in's kernel is Debian's.
  expect([...diagnostics, ...found].map(({ code }) => code)).toEqual(['module-kernel', 'module-kernel', 'not-tried']);
  expect(last).toBe('postuninst');
});

test.each([
  ['taken', 'exists'],
  ['a b', 'bad-name'],
  ['../up', 'bad-name'],
])('init refuses the name "%s"', async (name, code) => {
  expect(await new Workspace({ taken: { build: '' } }).json(['init', name])).toMatchObject({
    status: 2,
    diagnostics: [{ code }],
  });
});
