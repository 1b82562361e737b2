import { execFileSync } from 'node:child_process';
import { installScript, logOf, RUNNERS, unpack, Workspace, X64 } from '../../support/workspace';

const library = (name, publish, script = 'build') => ({
  [`${name}.c`]: `int base(void); int ${name}(void) { return base() + 1; }\n`,
  [`${name}.h`]: `int ${name}(void);\n`,
  needs: ['base'],
  build: `$CC $CFLAGS -c ${name}.c && $AR rcs lib${name}.a ${name}.o\n${script === 'build' ? publish : ''}`,
  ...(script !== 'build' && { [script]: publish }),
});
const copyTo = (prefix) => `mkdir -p ${prefix}/include ${prefix}/lib; cp *.h ${prefix}/include; cp *.a ${prefix}/lib`;

const DIAMOND = {
  base: {
    'base.c': 'int base(void) { return 10; }\n',
    build: '$CC -c base.c && $AR rcs /usr/local/lib/libbase.a base.o\ntouch /etc/doomed\necho once >> /tmp/count',
    install: 'exit 1',
  },
  local: library('local', `${copyTo('/usr/local')}\nrm /etc/doomed\nls /source`),
  sysroot: library('sysroot', copyTo('$ToolChainSysRoot/usr')),
  syno: library('syno', copyTo('/usr/syno'), 'install-dev'),
  staged: library('staged', copyTo('$DebDevDir/usr'), 'install-dev'),
  folder: library('folder', 'test -e /etc/doomed || exit 1\ntest ! -e /usr/local/include/local.h || exit 1'),
  notes: { 'notes.txt': 'read me\n', build: 'exit 1' },
  app: {
    depends: '[BuildDependent]\nlocal\nsysroot\nsyno\nstaged\nfolder\n[ReferenceOnly]\nnotes\n',
    'main.c': `${['local', 'sysroot', 'syno', 'staged', 'folder'].map((name) => `#include <${name}.h>\n`).join('')}
      int main(void) { return local() + sysroot() + syno() + staged() + folder(); }\n`,
    'edited.txt': 'original\n',
    'deleted.txt': 'original\n',
    build: `$CC $CFLAGS -I/usr/local/include -I../folder main.c -o app $LDFLAGS -L/usr/local/lib -L/source/folder \\
      -llocal -lsysroot -lsyno -lstaged -lfolder -lbase
      echo changed >> edited.txt; rm deleted.txt; chmod 777 main.c; echo changed >> ../notes/notes.txt`,
    install: installScript(
      'cp app edited.txt ../notes/notes.txt /tmp/count /tmp/payload\nls deleted.txt /etc/doomed > /tmp/payload/left || true',
    ),
  },
};

const fingerprint = (folder) => execFileSync('tar', ['--sort=name', '--format=gnu', '-cf', '-', '-C', folder, '.']);

describe.each(RUNNERS)('a diamond on the %s runner', (runner) => {
  let workspace, before, result, spk;
  beforeAll(async () => {
    workspace = new Workspace(DIAMOND, runner);
    before = fingerprint(workspace.path('source'));
    result = await workspace.built([...X64, 'app']);
    spk = unpack(result.packages[0].path);
  });

  test('libraries reach their dependent by every route', () => {
    expect(() => execFileSync('qemu-i386', ['-L', '/usr/i686-linux-gnu', spk.path('target/app')])).toThrow(
      expect.objectContaining({ status: 55 }),
    );
  });

  test('the shared dependency is built once, and no dependency is packaged', () => {
    expect(spk.read('target/count')).toBe('once\n');
    expect(result.steps.map(({ project, phase }) => `${project}:${phase}`).join(' ')).toBe(
      'base:build folder:build local:build staged:build syno:build sysroot:build app:build app:package',
    );
  });

  test('a step sees neither its siblings nor its dependents', () => {
    expect(logOf(result, 'local')).toBe('base\nlocal\n');
  });

  test('edits and deletions reach later steps', () => {
    expect(['edited.txt', 'notes.txt', 'left'].map((name) => spk.read(`target/${name}`))).toEqual([
      'original\nchanged\n',
      'read me\nchanged\n',
      '',
    ]);
  });

  test("the user's sources are untouched", () => {
    expect(fingerprint(workspace.path('source')).equals(before)).toBe(true);
  });
});

describe.each(RUNNERS)('on the %s runner', (runner) => {
  test('changes deep in the root reach dependents', async () => {
    const lib = {
      build: `cd /usr/include; echo edited >> linux/can/raw.h; rm linux/usb/ch9.h; rm -r linux/nfsd
        chmod 600 linux/sched/types.h; mv linux/netfilter linux/moved`,
    };
    const build = `cd /usr/include/linux; tail -n 1 can/raw.h; stat -c %a sched/types.h
      ls -d usb/ch9.h usb/ch11.h nfsd netfilter moved/ipset/ip_set.h 2>/dev/null || true`;
    const result = await new Workspace({ lib, app: { needs: ['lib'], build } }, runner).built([...X64, 'app']);
    expect(logOf(result, 'app')).toBe('edited\n600\nmoved/ipset/ip_set.h\nusb/ch11.h\n');
  });

  test('a file can take the place of a folder of the sources', async () => {
    const lib = { 'thing/inner/file': '', build: 'rm -r thing; echo file > thing' };
    const workspace = new Workspace({ lib, app: { needs: ['lib'], build: 'cat ../lib/thing' } }, runner);
    expect(logOf(await workspace.built([...X64, 'app']), 'app')).toBe('file\n');
  });
});
