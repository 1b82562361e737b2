import { ARMV8, INSTALL, lendParts } from '../../support/cross';
import { ModuleServer } from '../../support/module-server';
import { logOf, Workspace } from '../../support/workspace';

const server = new ModuleServer();
beforeAll(() => server.start());
afterAll(() => server.stop());

const withOwnStore = (app) => Object.assign(new Workspace({ app }), { home: lendParts() });
const answer = (result) => /answer (\w+)/.exec(logOf(result, 'app'))?.[1];

describe('Go modules', () => {
  const manifest = (...names) =>
    `module program\n\ngo 1.19\n\n${names.map((name) => `require example.com/${name} v1.0.0\n`).join('')}`;
  const main = (name) => `package main\nimport m "example.com/${name}"\nfunc main() { println("answer", m.Value) }`;
  const options = () => ({ env: { GOPROXY: server.url } });
  let workspace, sums;

  beforeAll(() => {
    sums = server.addModule('one', 'const Value = 1');
    const build = 'go build -v -o /tmp/payload/program\n$SYNOBUILD_RUN /tmp/payload/program';
    workspace = withOwnStore({
      'go.mod': manifest('one'),
      'go.sum': sums,
      'main.go': main('one'),
      build,
      install: INSTALL,
    });
  });

  test('are fetched before the step, which then uses no network', async () => {
    const result = await workspace.built([...ARMV8, 'app'], options());
    expect([answer(result), result.diagnostics, server.downloads()]).toEqual([
      '1',
      [],
      ['/example.com/one/@v/v1.0.0.zip'],
    ]);
  });

  test('are fetched once, and an edit of the same size compiles only what changed', async () => {
    workspace.project('app', {
      'go.mod': manifest('one', 'two'),
      'go.sum': (sums += server.addModule('two', 'const Value = 2')),
    });
    await workspace.built([...ARMV8, 'app'], options());
    expect(server.downloads()).toEqual(['/example.com/two/@v/v1.0.0.zip']);
    workspace.project('app', { 'main.go': main('two') });
    expect(logOf(await workspace.built([...ARMV8, '--offline', 'app']), 'app')).toBe(
      'example.com/two\nprogram\nanswer 2\n',
    );
  });

  test('are refused if they do not match go.sum', async () => {
    workspace.project('app', { 'go.mod': manifest('bad'), 'go.sum': server.addModule('bad', 'const Value = 3') });
    server.addModule('bad', 'const Value = 4');
    expect(await workspace.build([...ARMV8, 'app'], options())).toMatchObject({
      status: 2,
      diagnostics: [
        {
          code: 'module-checksum',
          file: workspace.path('source/app/go.sum'),
          message: expect.stringContaining('example.com/bad@v1.0.0'),
        },
      ],
    });
  });

  test('need no network when they are vendored', async () => {
    workspace.project('app', {
      'main.go': main('bad'),
      'vendor/modules.txt': '# example.com/bad v1.0.0\n## explicit; go 1.19\nexample.com/bad\n',
      'vendor/example.com/bad/a.go': 'package bad\nconst Value = 5',
    });
    expect(answer(await workspace.built([...ARMV8, '--offline', 'app']))).toBe('5');
  });
});

describe('crates', () => {
  const project = (crates, value = 'a') => ({
    'Cargo.toml': `[package]\nname = "program"\nversion = "1.0.0"\nedition = "2021"\n[dependencies]\n${Object.keys(
      crates,
    )
      .map((name) => `${name} = { version = "1", registry = "own" }\n`)
      .join('')}`,
    'Cargo.lock': `version = 3\n\n${Object.values(crates).join('\n')}\n[[package]]\nname = "program"\nversion = "1.0.0"\ndependencies = ${JSON.stringify(Object.keys(crates))}\n`,
    '.cargo/config.toml': `[registries.own]\nindex = "sparse+${server.url}/index/"\n`,
    'src/main.rs': `fn main() { println!("answer {}${value}", first::VALUE); }`,
    build:
      'cargo build --release\n$SYNOBUILD_RUN target/release/program\ninstall -D -t /tmp/payload target/release/program',
    install: INSTALL,
  });
  const compiled = (result) => logOf(result, 'app').match(/(?<=Compiling )\w+/g);
  let workspace, crates;

  beforeAll(() => {
    server.downloads();
    crates = { first: server.addCrate('first', 'pub const VALUE: u8 = 1;') };
    workspace = withOwnStore(project(crates));
  });

  test('are fetched before the step, and only once', async () => {
    const result = await workspace.built([...ARMV8, 'app']);
    expect([answer(result), result.diagnostics, server.downloads()]).toEqual([
      '1a',
      [],
      ['/crates/first/1.0.0/download'],
    ]);
    crates.last = server.addCrate('last', '');
    const again = await workspace.project('app', project(crates)).built([...ARMV8, 'app']);
    expect([compiled(again), server.downloads()]).toEqual([['last', 'program'], ['/crates/last/1.0.0/download']]);
  });

  test('stay compiled over an edit of the same size, and give the bytes of a fresh build', async () => {
    const result = await workspace.project('app', project(crates, 'b')).built([...ARMV8, '--offline', 'app']);
    expect([answer(result), compiled(result)]).toEqual(['1b', ['program']]);
    const fresh = await withOwnStore(project(crates, 'b')).built([...ARMV8, 'app']);
    expect(fresh.packages[0].sha256).toBe(result.packages[0].sha256);
  });

  test('are compiled again after an edit that a failed build has already seen', async () => {
    const edited = project(crates, 'c');
    await workspace.project('app', { ...edited, build: 'cargo check\nexit 1' }).build([...ARMV8, 'app']);
    expect(answer(await workspace.project('app', edited).built([...ARMV8, 'app']))).toBe('1c');
  });

  test('are refused if they do not match Cargo.lock', async () => {
    workspace.project('app', project({ forged: server.addCrate('forged', '') }));
    server.addCrate('forged', '// changed');
    expect(await workspace.build([...ARMV8, 'app'])).toMatchObject({
      status: 2,
      diagnostics: [{ code: 'module-checksum', file: workspace.path('source/app/Cargo.lock') }],
    });
  });
});
