import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { rewrite } from '../../../src/packager/file/rewrite';
import { firstFileForAddress } from '../../../src/scaffold/spk-file';
import { appWith, faultsIn, HEAD, membersIn } from '../../support/spk-yaml';
import { output, REPOSITORY, tempFolder, Workspace } from '../../support/workspace';

const SAMPLE = `${HEAD.replace('1.0-1', '1.10')}# é\nservice:\n  command: [bin/app]\n  ports:\n    app: 8080\n`;
const utf16 = (text) => Buffer.from(`\uFEFF${text}`, 'utf16le');
const SAVED = {
  'a BOM and CRLF': (text) => Buffer.from(`\uFEFF${text.replaceAll('\n', '\r\n')}`),
  'UTF-16': utf16,
  'big-endian UTF-16': (text) => utf16(text).swap16(),
  'Latin-1': (text) => Buffer.from(text, 'latin1'),
  tabs: (text) => Buffer.from(text.replaceAll('  ', '\t')),
};

describe.each(Object.entries(SAVED))('a file with %s', (_, save) => {
  test('reads the same', async () => {
    const [plain, saved] = await Promise.all(
      [SAMPLE, save(SAMPLE)].map((text) => membersIn(appWith('', { 'spk.yaml': text }))),
    );
    expect(saved.members).toEqual(plain.members);
    expect(saved.text('INFO')).toContain('version="1.10"');
  });

  test('stays so when a value is rewritten', () => {
    const edit = { place: { line: 2 }, key: 'version', old: '1.10', now: '1.11' };
    expect(rewrite(save(SAMPLE), [edit])).toEqual(save(SAMPLE.replace('1.10', '1.11')));
  });
});

test.each([
  ['comands: [bin/a]', /^5:1 There is no setting "comands". Did you mean commands\?/],
  ['service:\n  comand: a', /^6:3 .*Did you mean command\?/],
  ['service:\n  - name: a\n    stopWait: soon', /^7:5 service.0.stopWait: expected a whole number/],
  ['when:\n  - dsm: 5\n    libaries: [z]', /^7:5 .*Did you mean libraries\?/],
  ['when:\n  - libraries: [z]', /^6:5 This entry of when does not say when/],
  ['when:\n  - platforms: [armv7, avaton]', /^6:24 There is no platform "avaton". Did you mean avoton/],
  ['dsm: [7.2, 8.0]', /^5:12 There is no DSM version "8.0"/],
  ['service: { command: [a, ${etc}/b] }', /^5:\d+ .*put quotes around/],
  [
    'settings: { topic: {} }\ncheck: a ${settings.topik}',
    /^6:1 There is no name "settings.topik". Did you mean settings.topic\?/,
  ],
  ['check: a ${etc|jsn}', /^5:1 There is no filter "jsn". Did you mean json\?/],
  ['config: { a: template }', /^2: There is no name "HOME".*\$\$\{/],
  ['config: { a: templat }', /^5:11 The project has no file templat. Did you mean template\?/],
  ['hooks: { after-install: nothing.sh }', /no file nothing.sh/],
  ['hooks: { post-install: template }', /Known here: before-install, after-install/],
  ['files: { ../a: template }', /expected a relative path/],
  ['icon: template', /^5:1 template cannot be used: it is no PNG/],
  [
    'settings: { a: { type: port, default: 80 } }',
    /^5:30 The default of a must be a whole number, at least 1024 and at most 65535/,
  ],
  ['settings: { a: { pattern: "(?!a)b" } }', /grep cannot check/],
  ['settings: { a-b: {}, A_b: {} }', /SETTING_A_B is taken/],
  ['service: { command: a, ports: { web: 80 } }', /Only root may use port 80/],
  ['service: [{ command: a }, { command: b }]', /^5:27 Another service is called app/],
  [
    'service: { command: a }\nscripts: { postinst: template }',
    /let the script call ours: "\$\{0%\/\*\}\/synobuild" postinst/,
  ],
  ['source: { git: here }', /names no commit/],
  ['build: cmake', /^5:1 The source has no CMakeLists.txt/],
  ['build: { with: make, run: a }', /run takes the place/],
  ['files:\n  a:', /^6:3 files.a: expected a relative path/],
  ['icon: .', /^5:1 . is a folder/],
  ['---\na: 1', /^5:1 A second document/],
  ['service: { command: a, ports: [80] }', /as in { mqtt: 1883/],
  ['hooks: { after-install: "echo ${settings.a}" }', /means nothing in a script/],
  [`check: ${'['.repeat(60)}`, /nested more than 50/],
  [`# ${'a'.repeat(1 << 20)}`, /more than 1 MiB/],
])('mistake %# is told with its place', async (lines, expected) => {
  expect((await faultsIn(appWith(`${lines}\n`, { template: 'a\n${HOME}\n' })))[0]).toMatch(expected);
});

test('only four keys are needed, and each is missed by name', async () => {
  expect(
    (await faultsIn(appWith('', { 'spk.yaml': 'title: a' }))).map((fault) => /[a-z]+(?=: )/.exec(fault)[0]),
  ).toEqual(HEAD.match(/^\w+/gm));
});

test('in when, maps are merged, lists replace, and "..." stands for the list before', async () => {
  const workspace = appWith(`requires: [A]
info: { beta: "yes", helpurl: "https://example.com" }
when:
  - { dsm: 6, requires: [B] }
  - { platforms: armv7, requires: [..., C], info: { beta: "no" } }
`);
  const told = async (...target) =>
    (await membersIn(workspace, ...target))
      .text('INFO')
      .match(/(?<=^(install_dep.*|beta|helpurl)=").*(?=")/gm)
      .join(' ');
  expect(await told('7.2')).toBe('A yes https://example.com');
  expect(await told('7.2', 'armada38x')).toBe('A:C no https://example.com');
  expect(await told('6.2', 'monaco')).toBe('B:C no https://example.com');
});

test('a version from git rises with each commit', async () => {
  const workspace = appWith('', { 'spk.yaml': HEAD.replace('1.0-1', 'git') });
  const git = (...args) =>
    output('git', '-C', workspace.root, '-c', 'user.name=a', '-c', 'user.email=a@example.com', ...args);
  const version = async () => /version="(.*)"/.exec((await membersIn(workspace)).text('INFO'))[1];
  git('init', '-q');
  expect(await faultsIn(workspace)).toEqual([expect.stringContaining('finds no commit')]);
  git('commit', '-qm', 'a', '--allow-empty');
  expect(await version()).toBe('0.0.0-1');
  git('tag', 'app2-v1.4.0-rc1');
  git('commit', '-qm', 'b', '--allow-empty');
  expect(await version()).toBe('1.4.0-2');
});

test('a folder with both kinds stays a project of SynoBuildConf', async () => {
  const { diagnostics, status } = await appWith('not: [yaml', { build: 'true' }).json([
    'deps',
    '-p',
    'avoton',
    '-v',
    '7.2',
    'app',
  ]);
  expect([status, diagnostics.map(({ code }) => code)]).toEqual([0, ['two-kinds']]);
});

test.each([
  ['https://example.com/a/broker-2.0.11.tar.gz', 'broker', '2.0.11', 'https://example.com/a/broker-${version}.tar.gz'],
  [
    'https://example.com/me/tool/archive/refs/tags/v1.2.zip',
    'tool',
    '1.2',
    'https://example.com/me/tool/archive/refs/tags/v${version}.zip',
  ],
  ['http://127.0.0.1/lua5.4_5.4.4.orig.tar.gz', 'lua5-4', '5.4.4', 'http://127.0.0.1/lua5.4_${version}.orig.tar.gz'],
  ['http://127.0.0.1/web-d_20140814.orig.tar.gz', 'web-d', '20140814', 'http://127.0.0.1/web-d_${version}.orig.tar.gz'],
  ['https://example.com/less-643.tar.gz', 'less', '643', 'https://example.com/less-${version}.tar.gz'],
  ['https://example.com/latest.tgz', 'latest', undefined, 'https://example.com/latest.tgz'],
])('init reads %s', (typed, name, version, url) => {
  expect(firstFileForAddress(tempFolder(), typed)).toMatchObject({ name, version, url });
});

test('init --spk describes the project in its folder, once', async () => {
  const workspace = new Workspace({ app: { 'CMakeLists.txt': 'project(tool VERSION 2.10)' } });
  const init = () => workspace.json(['init', '--spk', '--service', 'toold', '-C', 'source/app']);
  expect([(await init()).status, (await init()).diagnostics[0].code]).toEqual([0, 'exists']);
  const { text } = await membersIn(workspace);
  expect(text('INFO') + text('scripts/service-tool')).toMatch(/package="tool"\nversion="2.10-1"[^]*\/bin\/toold/);
});

test('a project that is called like a later command is still built by its name', async () => {
  const workspace = new Workspace({ update: { build: 'true' } });
  writeFileSync(workspace.path('synobuild.yaml'), 'platforms: avoton\ndsm: 7.2');
  const built = await workspace.json(['update', '--dry-run']);
  expect([built.steps[0].project, built.stderr]).toEqual([
    'update',
    expect.stringContaining('synobuild --command update'),
  ]);
  expect((await workspace.json(['--command', 'update', 'update', '2'])).diagnostics[0].message).toMatch(
    /project of SynoBuildConf/,
  );
});

test("the editors' schema has the short forms and the variants", () => {
  const { required, properties } = JSON.parse(readFileSync(join(REPOSITORY, 'schema/spk.schema.json'), 'utf8'));
  expect(required).toEqual(HEAD.match(/^\w+/gm));
  expect(properties.service.anyOf.map(({ type }) => type)).toEqual(['object', 'array']);
  expect(Object.keys(properties.when.items.properties)).toEqual(expect.arrayContaining(['source', 'libraries', 'go']));
});

test('a command with a colon and a space is told to take quotes', async () => {
  expect((await faultsIn(appWith('check: curl -H "Host: a" localhost\n')))[0]).toMatch(/^5:.* Put quotes around/);
});
