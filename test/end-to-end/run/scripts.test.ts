import { execFileSync } from 'node:child_process';
import { readFileSync, symlinkSync } from 'node:fs';
import { installScript, logOf, output, RUNNERS, unpack, Workspace, writeFiles, X64 } from '../../support/workspace';

const SHOW = (...names) => names.map((name) => `echo "${name}=\${${name}-unset}"`).join('\n');
const shown = (text) =>
  Object.fromEntries(
    text
      .trim()
      .split('\n')
      .map((line) => line.split(/=(.*)/, 2)),
  );

describe.each([
  ['5.0', 'x64', 'i686-pc-linux-gnu', '', '32', 'x86 x86 x86_64 x86 bromolow cedarview avoton x64', '/deb/build'],
  [
    '6.2',
    '6281',
    'arm-marvell-linux-gnueabi',
    'ccache-',
    '32',
    '88f6281 88f628x armv5 88f6281 88f628x',
    '/deb/tmpInstallDir',
  ],
  [
    '7.2',
    'armada38x',
    'arm-unknown-linux-gnueabi',
    'wrap-',
    '32',
    'armada38x armada38x armada38x armada38x armada38x',
    '/deb/tmpInstallDir_app',
  ],
])('scripts on DSM %s', (dsm, platform, triple, launcher, bits, names, DebDevDir) => {
  const prefix = `/usr/local/${triple}/bin/${triple}-`;
  let result;
  beforeAll(async () => {
    const workspace = new Workspace({
      app: {
        Makefile: 'include /env.mak\nall:\n\t@echo make=$(CC) $(PLATFORM_ABBR)\n',
        'names.sh':
          '. /pkgscripts-ng/include/pkg_util.sh\necho names=$(pkg_get_platform; pkg_get_spk_platform; pkg_get_platform_family; pkg_get_unified_platform; pkg_get_spk_unified_platform)',
        build: `${SHOW('1', 'PWD', 'CC', 'STRIP', 'CROSS_COMPILE', 'MakeClean', 'CleanOnly', 'PLATFORM_ABBR', 'DebDevDir', 'DSM_SHLIB_MINOR')}
          echo child=$(env | grep -E '^(CC|CFLAGS|ARCH|BUILD_ARCH|PackageName)=' | sort)
          echo sysroot=$([ /usr/local/sysroot -ef $ToolChainSysRoot ] && echo linked) $(/bin/sh -c 'echo \${BASH_VERSION:+bash}')
          env -i PATH=$PATH make; env -i bash names.sh; leaked=yes`,
        'install-dev': SHOW('leaked'),
        install: installScript(`${SHOW('NOSTRIP', 'TmpInstDir')}\necho dot > /tmp/payload/.hidden`),
      },
    });
    result = await workspace.built(['-p', platform, '-v', dsm, 'app']);
  });

  test('see the variables, files and helpers of their generation', () => {
    expect(shown(logOf(result, 'app'))).toEqual({
      1: 'app',
      PWD: '/source/app',
      CC: `${prefix}${launcher}gcc`,
      STRIP: `${prefix}strip`,
      CROSS_COMPILE: prefix,
      MakeClean: 'Yes',
      CleanOnly: 'unset',
      PLATFORM_ABBR: platform,
      DebDevDir,
      DSM_SHLIB_MINOR: dsm.at(-1),
      child: `BUILD_ARCH=${bits} PackageName=app`,
      sysroot: 'linked bash',
      make: `${prefix}${launcher}gcc ${platform}`,
      names,
      leaked: 'unset',
    });
    expect(shown(logOf(result, 'app', 'package'))).toMatchObject({ NOSTRIP: 'unset', TmpInstDir: '/tmp/_install' });
  });

  test('lose no dot file', () => {
    expect(unpack(result.packages[0].path).read('target/.hidden')).toBe('dot\n');
  });
});

test('INFO keeps every key, and values stay text', async () => {
  const workspace = new Workspace({
    app: {
      'INFO.sh': `#!/bin/sh
        set -euo pipefail
        . /pkgscripts/include/pkg_util.sh; . /pkgscripts/include/pkg_util.sh
        package=other version=2.0-1 arch="$(pkg_get_platform) " support_url=mailto:x reloadui=yes
        description='Say "hi" *  $(touch /tmp/payload/ran) \`id\`
          über' displayname_ger=Hallo
        UISTRING_PATH=ui displayname_sec=app displayname_key=name
        [ "$(caller)" != "0 NULL" ] && return 0
        pkg_dump_info`,
      'ui/enu/strings': '[other]\nname = "No"\n[app]\nname\t= "Tool for _OSNAME_"\n',
      install: `. /pkgscripts/include/pkg_util.sh; PKG_DIR=/tmp/spk; mkdir $PKG_DIR /tmp/payload; ./INFO.sh > $PKG_DIR/INFO
        name=$(pkg_get_spk_family_name)
        /pkgscripts/include/pkg_util.sh make_package /tmp/payload $PKG_DIR
        pkg_make_spk $PKG_DIR /image/packages $name`,
    },
  });
  const { packages } = await workspace.built([...X64, 'app'], {
    env: { SOURCE_DATE_EPOCH: '1700000000', TZ: 'Asia/Taipei' },
  });
  expect(packages[0].path).toBe(workspace.path('result_spk/other-2.0-1/other-x86_64-2.0-1.spk'));
  const spk = unpack(packages[0].path);
  expect(output('ls', spk.path('target'))).toBe('');
  expect(spk.read('INFO').split('\n')).toEqual([
    'package="other"',
    'version="2.0-1"',
    'arch="x86"',
    'support_url="mailto:x"',
    'reloadui="yes"',
    'description="Say \\"hi\\" * $(touch /tmp/payload/ran) `id` über"',
    'displayname="Tool for DSM"',
    'displayname_enu="Tool for DSM"',
    'displayname_ger="Hallo"',
    'extractsize="4"',
    'toolkit_version="4458"',
    'create_time="20231114-22:13:20"',
    '',
  ]);
});

test('the install functions copy, rename and strip', async () => {
  const workspace = new Workspace({
    lib: {
      'a.c': 'int main() {}',
      build: '$CC -g a.c',
      install:
        'InstallPrepareDir "var:700"\nInstallFiles opt 750 "a.out:tool"\nINSTALL_ETC=a.c DoInstall\nfile $TmpInstDir/opt/tool',
    },
  });
  const result = await workspace.built([...X64, 'lib']);
  expect(result.packages[0].path).toBe(workspace.path('result_spk/lib/lib-x64.tgz'));
  expect(output('tar', '-tvf', result.packages[0].path)).toMatch(
    /-rw-r--r--.* etc\/a.c\n[^]*-rwxr-x---.* opt\/tool\ndrwx------.* var\//,
  );
  expect(logOf(result, 'lib', 'package')).toMatch(/, stripped/);
});

describe.each(RUNNERS)('on the %s runner', (runner) => {
  test('only named variables go in, and they and odd project names stay text', async () => {
    const name = 'my "app" $(x); é';
    const value = 'a b\n"c" $(touch x) `d` \\';
    const workspace = new Workspace(
      { [name]: { build: 'printf "%s|" "$ThisProj" "$GIVEN" "$NAMED" "${OTHER-unset}"' } },
      runner,
    );
    const result = await workspace.built([...X64, '-E', `GIVEN=${value}`, '-E', 'NAMED', name], {
      env: { NAMED: 'n', OTHER: 'o' },
    });
    expect(logOf(result, name)).toBe(`${name}|${value}|n|unset|`);
  });

  test("a hand-made package is normalised, and chown to DSM's web account works", async () => {
    const install = `mkdir -p /tmp/s/scripts; cd /tmp/s; touch scripts/b scripts/a; chown -R http:http . || exit 1
      printf 'package=x\\nversion=1\\n' > INFO; tar czf package.tgz scripts; tar czf /image/packages/x.spk .`;
    const { packages } = await new Workspace({ app: { install } }, runner).built([...X64, 'app']);
    expect(readFileSync(packages[0].path).toString('latin1', 0, 5)).toBe('INFO\0');
    expect(output('tar', '-tf', packages[0].path)).toBe('INFO\npackage.tgz\nscripts/\nscripts/a\nscripts/b\n');
    expect(output('tar', '--utc', '-tvf', unpack(packages[0].path).path('package.tgz'))).toMatch(
      / http\/http .* 2020-01-01 00:00 scripts\/a/,
    );
  });

  test('a shell runs commands and reads its input, with dependencies built', async () => {
    const workspace = new Workspace(
      { lib: { build: 'echo made > /made' }, app: { needs: ['lib'], build: 'exit 1' } },
      runner,
    );
    const shell = ['shell', '--runner', runner, ...X64, 'app'];
    expect(await workspace.run([...shell, '--', 'sh', '-c', 'cat /made; exit 5'])).toMatchObject({
      status: 5,
      stdout: 'made\n',
    });
    expect(await workspace.run(shell, { input: 'echo $PLATFORM_ABBR\n' })).toMatchObject({
      status: 0,
      stdout: 'x64\n',
    });
  });
});

test('sources arrive with one date, as links, and without what .synobuildignore names', async () => {
  const workspace = new Workspace({
    app: {
      '.gitignore': 'fetched\n',
      '.synobuildignore': '*.o\r\nbig/\r\n',
      fetched: '',
      'stale.o': '',
      'big/file': '',
      build: 'find . -mindepth 1 -maxdepth 1 -printf "%P%l %TY\\n" | sort',
    },
  });
  symlinkSync('/etc/shadow', workspace.path('source/app/link'));
  expect(
    logOf(await workspace.built([...X64, 'app']), 'app')
      .trim()
      .split('\n'),
  ).toEqual(
    ['.gitignore', '.synobuildignore', 'SynoBuildConf', 'fetched', 'link/etc/shadow'].map((name) => `${name} 2020`),
  );
});

test.each(['source/app', '.'])(
  'git describe works with the repository at %s, and a new tag rebuilds',
  async (place) => {
    const workspace = new Workspace({ app: { build: 'git describe --tags --dirty' }, plain: { build: 'true' } });
    writeFiles(workspace.root, { README: 'elsewhere' });
    const identity = ['-c', 'user.name=test', '-c', 'user.email=test@localhost'];
    const git = (...args) =>
      execFileSync('git', ['-C', workspace.path(place), ...identity, ...args], { stdio: 'pipe' });
    git('init');
    git('add', '.');
    for (const [tag, plain] of [
      ['v1', 'built'],
      ['v2', 'cached'],
    ]) {
      git('commit', '--allow-empty', '-m', tag);
      git('tag', tag);
      const result = await workspace.built([...X64, 'app', 'plain']);
      expect([logOf(result, 'app'), result.steps[1].status]).toEqual([`${tag}\n`, plain]);
    }
  },
);
