import { execSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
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

  test('stay compiled, while C and assembly follow a header outside their package', async () => {
    const build = (value) => `echo '#define VALUE ${value}' >/tmp/value.h
      go build -v -o /tmp/payload/program && $SYNOBUILD_RUN /tmp/payload/program`;
    const files = {
      'main.go': `package main\nimport ("program/asm"; "program/c"; "example.com/two")
        func main() { println("answer", asm.Value + 10*c.Value + 100*two.Value) }`,
      'asm/a.go': 'package asm\nvar Value int',
      'asm/a.s': '#include "/tmp/value.h"\nDATA ·Value(SB)/8, $VALUE\nGLOBL ·Value(SB), 16, $8\n',
      'c/a.go': 'package c\n// #include "/tmp/value.h"\nimport "C"\nconst Value = C.VALUE',
    };
    const original = readFileSync(workspace.path('source/app/SynoBuildConf/build'), 'utf8');
    expect(answer(await workspace.project('app', { ...files, build: build(3) }).built([...ARMV8, 'app']))).toBe('233');
    const result = await workspace.project('app', { build: build(4) }).built([...ARMV8, 'app']);
    expect([answer(result), logOf(result, 'app').match(/^(runtime|example.com.*)$/gm)]).toEqual(['244', null]);
    workspace.project('app', { build: original });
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
  const kept = () =>
    execSync('ls -i cache/*/files/crates', { cwd: workspace.home, encoding: 'utf8' }).trim().split('\n');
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
    expect([answer(again), server.downloads()]).toEqual(['1a', ['/crates/last/1.0.0/download']]);
  });

  test('stay compiled over an edit of the same size, and give the bytes of a fresh build', async () => {
    const before = kept();
    const result = await workspace.project('app', project(crates, 'b')).built([...ARMV8, '--offline', 'app']);
    expect([answer(result), kept(), before.length]).toEqual(['1b', before, 3]);
    const fresh = await withOwnStore(project(crates, 'b')).built([...ARMV8, 'app']);
    expect(fresh.packages[0].sha256).toBe(result.packages[0].sha256);
  });

  test("follow a file of the project's that they read, in a build script or by name", async () => {
    const script = `fn main() {
      std::fs::copy("/source/app/one", std::env::var("OUT_DIR").unwrap() + "/one").unwrap();
      println!("cargo:rerun-if-changed=build.rs");
    }`;
    const source = 'pub const VALUE: u8 = include!(concat!(env!("OUT_DIR"), "/one")) + include!("/source/app/ten");';
    workspace.project('app', project({ reads: server.addCrate('reads', source, script) }));
    workspace.project('app', { 'src/main.rs': 'fn main() { println!("answer {}", reads::VALUE); }' });
    const answers = [];
    for (const files of [{ one: '1', ten: '10' }, { one: '2' }, { ten: '20' }])
      answers.push(answer(await workspace.project('app', files).built([...ARMV8, 'app'])));
    expect(answers).toEqual(['11', '12', '22']);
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
