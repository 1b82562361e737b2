import { Workspace } from '../../support/workspace';

const build = 'true';
const leaves = (...names) => Object.fromEntries(names.map((name) => [name, { build }]));

async function planned(workspace, ...args) {
  const { steps } = await workspace.built(['--dry-run', ...args]);
  return steps.map(({ project }) => project).join(' ');
}

async function versions(workspace, ...args) {
  const { steps } = await workspace.built(['--dry-run', ...args, 'app']);
  return steps.flatMap(({ dsm, platforms }) => platforms.map((platform) => `${platform} ${dsm}`));
}

test('a platform section replaces the plain one, by whole names, and matching sections are merged', async () => {
  const depends =
    '[BuildDependent]\nplain\n[BuildDependent:alpine,x64]\none\n[BuildDependent:x86]\ntwo\n[BuildDependent:monaco]\n';
  const workspace = new Workspace({ app: { depends }, ...leaves('plain', 'one', 'two') });
  const on = (platform, dsm = '6.2') => planned(workspace, '-p', platform, '-v', dsm, 'app');
  expect(await Promise.all([on('alpine'), on('alpine4k'), on('alpine4k', '7.2'), on('x64'), on('monaco')])).toEqual([
    'one app',
    'plain app',
    'plain app',
    'one two app',
    'app',
  ]);
});

test('-x limits the depth, and references are not built', async () => {
  const workspace = new Workspace({
    app: { depends: '[BuildDependent]\nb\n[ReferenceOnly]\nnotes' },
    b: { needs: ['c'] },
    c: { needs: ['d'] },
    notes: { needs: ['missing'] },
    ...leaves('d'),
  });
  const depth = (...flags) => planned(workspace, '-p', 'x64', '-v', '5.0', ...flags, 'app');
  expect(await Promise.all([depth(), depth('-x0'), depth('-x', '1'), depth('-x2'), depth('--no-deps')])).toEqual([
    'd c b app',
    'd c b app',
    'b app',
    'c b app',
    'app',
  ]);
});

test("a platform's version beats all, -e picks another section, and -v beats both", async () => {
  const depends = '[default]\nx64="5.2" # too old for 7\nall="7.3.0"\n[old]\nall="5.0"\n';
  const workspace = new Workspace({ app: { depends } });
  expect(await versions(workspace, '-p', 'x64,bromolow')).toEqual(['x64 5.2', 'bromolow 7.3']);
  expect(await versions(workspace, '-p', 'x64,bromolow', '-e', 'old')).toEqual(['bromolow 5.0', 'x64 5.0']);
  expect(await versions(workspace, '-p', 'x64', '-v', '6.1')).toEqual(['x64 6.1']);
  expect(await versions(workspace, '-p', 'armv8')).toEqual(['armada37xx 7.3', 'rtd1296 7.3', 'rtd1619b 7.3']);
});

test('a cycle shows its whole path, with the line of each edge', async () => {
  const workspace = new Workspace({
    app: { needs: ['a'] },
    a: { needs: ['b'] },
    b: { needs: ['c'] },
    c: { needs: ['a'] },
  });
  const { status, stderr } = await workspace.run(['-p', 'x64', '-v', '5.0', 'app']);
  expect(status).toBe(2);
  expect(stderr).toContain('source/c/SynoBuildConf/depends:2: error: These projects need each other: a -> b -> c -> a');
  expect(stderr).toMatch(/depends:2: a needs b\n.*depends:2: b needs c\n.*depends:2: c needs a\n/);
});

test('a missing project shows who asked, where, and near names; --no-deps does without it', async () => {
  const workspace = new Workspace({ app: { needs: ['zlib', 'libfo'] }, ...leaves('zlib', 'libfoo') });
  const args = ['--dry-run', '-p', 'x64,bromolow', '-v', '5.0', 'app'];
  expect(await workspace.json(args)).toMatchObject({
    status: 2,
    diagnostics: [
      {
        code: 'missing-project',
        message: 'There is no project "libfo", which app lists under [BuildDependent]',
        file: workspace.path('source/app/SynoBuildConf/depends'),
        line: 3,
        hint: expect.stringMatching(/^Did you mean libfoo\? .*--no-deps/),
      },
    ],
  });
  expect(await workspace.json([...args, '--no-deps'])).toMatchObject({ status: 0 });
});
