import { mkdirSync } from 'node:fs';
import { logOf, Workspace, writeFiles, X64 } from '../../support/workspace';

const leaves = (...names) => Object.fromEntries(names.map((name) => [name, { build: 'true' }]));
const deps = (workspace, ...args) => workspace.json(['deps', ...args]);
const findings = ({ diagnostics }) => diagnostics.map(({ severity, code, line }) => `${line} ${severity} ${code}`);
const DSM7 = ['-p', 'avoton', '-v', '7.2'];

test('-Tag sections give order only, and need no source', async () => {
  const depends = '[BuildDependent-Tag]\nzlib\nlibsynocore\n${KernelHeaders}\n[ReferenceOnly-Tag]\nlnxsdk\n';
  const workspace = new Workspace({ app: { depends }, ...leaves('zlib') });
  expect(await deps(workspace, ...DSM7, 'app')).toMatchObject({ order: ['app'], diagnostics: [] });
  expect((await deps(workspace, ...DSM7, 'app', 'zlib')).order).toEqual(['zlib', 'app']);
});

test('PackagePacking and -Bug count on DSM 5, and are pointed out on later versions', async () => {
  const workspace = new Workspace({
    app: { depends: '[BuildDependent]\nlib\n[PackagePacking]\nextra\n[BuildDependent-Bug]\nlib="new ${Kernel}"\n' },
    lib: { needs: ['gone'] },
    ...leaves('extra', 'new'),
  });
  expect(await deps(workspace, ...X64, 'app')).toMatchObject({
    order: ['extra', 'new', 'lib', 'app'],
    diagnostics: [],
  });
  expect((await deps(workspace, ...X64, '--no-deps', 'app')).order).toEqual(['extra', 'app']);
  expect(findings(await deps(workspace, ...DSM7, 'app'))).toEqual([
    '3 warning idle-section',
    '5 warning idle-section',
    '2 error missing-project',
  ]);
});

test('a built-in project needs no source on its own DSM versions, and is built if it has one', async () => {
  const workspace = new Workspace({ app: { needs: ['libsynocore', '${KernelProjs}'] } });
  expect(findings(await deps(workspace, ...X64, 'app'))).toEqual(['2 warning built-in-project']);
  expect(findings(await deps(workspace, ...DSM7, 'app'))).toEqual(['2 error missing-project']);
  expect((await deps(workspace.project('libsynocore', { build: '' }), ...X64, 'app')).order).toEqual([
    'libsynocore',
    'app',
  ]);
});

describe('virtual projects', () => {
  const projects = {
    app: { needs: ['lib-virtual-tools', 'lib-virtual-plain', 'lib-virtual-32'] },
    lib: {
      needs: ['base'],
      build: 'echo plain $PWD',
      'build-virtual-tools': 'echo tools $PWD',
      'depends-virtual-tools': '[BuildDependent]\nother',
    },
    ...leaves('base', 'other'),
  };

  test('take their own files first, in a copy of their own', async () => {
    const result = await new Workspace(projects).built([...X64, 'app']);
    expect(result.steps.map(({ project }) => project).join(' ')).toBe(
      'base lib-virtual-32 lib-virtual-plain other lib-virtual-tools app',
    );
    expect(logOf(result, 'lib-virtual-tools')).toBe('tools /source/lib-virtual-tools\n');
    expect(logOf(result, 'lib-virtual-plain')).toBe('plain /source/lib-virtual-plain\n');
  });

  test('on DSM 7, only -virtual-32 shares the plain depends, and 32-bit platforms drop it', async () => {
    const order = async (platform) =>
      (await deps(new Workspace(projects), '-p', platform, '-v', '7.2', 'app')).order.join(' ');
    expect(await order('avoton')).toBe('base lib-virtual-32 lib-virtual-plain other lib-virtual-tools app');
    expect(await order('alpine')).toBe('lib-virtual-plain other lib-virtual-tools app');
  });
});

test.each([
  ['[BuildDependant]\nlib', 1, 'unknown-section', 'Did you mean BuildDependent'],
  ['[BuildDependents:x64]\nlib', 1, 'unknown-section', 'Did you mean BuildDependent'],
  ['[defualt]\nall="5.0"', 1, 'unknown-section', 'Did you mean default'],
  ['\n[BuildDependent:aramda370]\nlib', 2, 'unknown-platform', 'Did you mean armada370'],
  ['[default]\navotn="5.2"', 2, 'unknown-platform', 'Did you mean avoton'],
  ['[BuildDependent:]\nlib', 1, 'empty-platform-list', 'List platforms'],
  ['[BuildDependent64]\nlib', 1, 'idle-section', 'x86_64'],
  ['[BuildDependent]\n${Kernl}', 2, 'unknown-placeholder', 'Did you mean Kernel'],
  ['lib\n[BuildDependent]', 1, 'stray-line', 'under a section'],
  ['[default]\nlib', 2, 'stray-line', '[BuildDependent]'],
  ['[BuildDependent]\nall="5.0"', 2, 'stray-line', '[default]'],
])('%j gets a warning with its line and a suggestion', async (depends, line, code, hint) => {
  const workspace = new Workspace({ app: { depends }, ...leaves('lib') });
  const file = workspace.path('source/app/SynoBuildConf/depends');
  expect(await deps(workspace, ...X64, 'app')).toMatchObject({
    status: 0,
    diagnostics: [{ severity: 'warning', code, file, line, hint: expect.stringContaining(hint) }],
  });
});

test('a retired platform and a version section for -e are no faults', async () => {
  const workspace = new Workspace({
    app: { depends: '[ReferenceOnly:816x,824x]\n[5.2]\nall="5.2"\n[beta]\n816x="4.2"' },
  });
  expect(await deps(workspace, ...X64, 'app')).toMatchObject({ status: 0, diagnostics: [] });
});

test('all faults are reported together, and those of a project that nobody needs stop nothing', async () => {
  const workspace = new Workspace({
    app: { depends: '[BuildDependent]\nlib\n../outside\n/etc\n..\ngone\nbare\n[ReferenceOnly\n' },
    lib: { needs: ['lib'] },
    bare: { README: '' },
    unreadable: { build: '' },
    ...leaves('fine'),
  });
  mkdirSync(workspace.path('source/unreadable/SynoBuildConf/depends'));
  const ofApp = [
    '3 error bad-project-name',
    '4 error bad-project-name',
    '5 error bad-project-name',
    '8 error bad-section',
  ];
  const missing = ['6 error missing-project', '7 error not-a-project'];
  expect(findings(await workspace.json([...X64, 'app']))).toEqual([...ofApp, ...missing, '2 error dependency-cycle']);
  const whole = await workspace.json(['graph']);
  expect(whole.status).toBe(2);
  expect(findings(whole)).toEqual([
    ...ofApp,
    ...missing,
    'undefined error unreadable-file',
    '2 error dependency-cycle',
  ]);
  expect(await workspace.built([...X64, 'fine'])).toMatchObject({ diagnostics: [] });
  expect(await deps(workspace, ...X64, '-r0', 'fine')).toMatchObject({ status: 0, order: ['fine'] });
});

describe('synobuild.yaml', () => {
  const utf16 = (text) => Buffer.from(`\uFEFF${text}`, 'utf16le');
  const settings = async (content) => {
    const workspace = new Workspace(leaves('app'));
    writeFiles(workspace.root, { 'synobuild.yaml': content });
    return deps(workspace, 'app');
  };
  const PLAIN = 'platforms:\n  - 6281\n  - x64\ndsm: "6.0"\n';

  test.each([
    ['CRLF and a BOM', `\uFEFF${PLAIN.replaceAll('\n', '\r\n')}`],
    ['UTF-16', utf16(PLAIN)],
    ['big-endian UTF-16', utf16(PLAIN).swap16()],
    ['a Latin-1 comment', Buffer.from(`# für alle\n${PLAIN}`, 'latin1')],
    ['tabs and no final newline', "platforms:\n\t- '6281'\n\t- x64\ndsm:\t6.0"],
    ['indentation and blanks', '  platforms : 6281 , X86\n  dsm : 6.0  '],
    ['repeats and another case', `${PLAIN}DSM: 6.0\nPlatforms: [6281, x64]`],
  ])('reads the same with %s', async (_, content) => {
    expect((await settings(content)).targets).toMatchObject(
      ['6281', 'x64'].map((platform) => ({ platform, dsm: '6.0' })),
    );
  });

  test.each([
    ['platfroms: [x64]\nrunner: dockr\n', ['2 error bad-setting', '1 error unknown-setting']],
    ['dsm: 6.0\ndsm: 6.1\n', ['2 error repeated-setting']],
    ['dsm: 6.0\nplatforms: [x64\n', ['3 error yaml-syntax']],
    ['platforms=x64', ['1 error bad-setting']],
    ['dsm: 6.0\nplatforms:\n  - x64\n  - avotn\n', ['4 error unknown-platform']],
  ])('%j is refused with its line', async (content, expected) => {
    const result = await settings(content);
    expect([result.status, findings(result)]).toEqual([2, expected]);
  });
});

describe('scripts saved on Windows', () => {
  const windows = (text) => `\uFEFF${text.replaceAll('\n', '\r\n')}`;

  test("the toolkit's own work, and a package's are pointed out", async () => {
    const workspace = new Workspace({
      app: {
        build: Buffer.from(windows('#!/bin/bash\nif true; then\n  mkdir /tmp/spk\nfi\n'), 'utf16le'),
        'INFO.sh': windows(
          '#!/bin/bash\n. /pkgscripts/include/pkg_util.sh\npackage=app\nversion=1\narch=noarch\npkg_dump_info\n',
        ),
        'scripts/postinst': '#!/bin/sh\r\nexit 0\r\n',
        install: windows(
          '. /pkgscripts/include/pkg_util.sh\nsh INFO.sh > /tmp/spk/INFO\ncp -r scripts /tmp/spk\npkg_make_package scripts /tmp/spk\npkg_make_spk /tmp/spk \\\n  /image/packages\n',
        ),
      },
    });
    expect(await workspace.built([...X64, 'app'])).toMatchObject({
      packages: [{ name: 'app', version: '1' }],
      diagnostics: [{ file: workspace.path('source/app/scripts/postinst'), message: expect.stringContaining('CRLF') }],
    });
  });

  test.each([
    ['./configure', { configure: '#!/bin/sh\r\ntrue\r\n' }, 'configure', 'CRLF'],
    ['. ./settings.sh', { 'settings.sh': 'A=1\r\n' }, 'settings.sh', 'CRLF'],
    ['sh gen.sh', { 'gen.sh': '\uFEFF#!/bin/sh\ntrue\n' }, 'gen.sh', 'BOM'],
    ['make', { Makefile: 'all:\n\ttools/gen\n', 'tools/gen': '#!/bin/sh\r\n' }, 'tools/gen', 'CRLF'],
  ])('one that `%s` runs gets a message that names the cause', async (build, files, file, cause) => {
    const workspace = new Workspace({ app: { build, 'unused.sh': 'true\r\n', ...files } });
    const { diagnostics } = await workspace.build([...X64, 'app']);
    expect(diagnostics.filter(({ code }) => code === 'script-encoding')).toMatchObject([
      { file: workspace.path('source/app', file), message: expect.stringContaining(cause) },
    ]);
  });
});
