import { readFileSync } from 'node:fs';
import { emulate, readElf } from '../../support/elf';
import { buildFixture } from '../../support/toolchain';
import { installScript, logOf, statuses, unpack, Workspace, X64 } from '../../support/workspace';

const notices = ({ diagnostics }) => diagnostics.filter(({ code }) => code === 'compiler-flag');
const MAIN = { 'a.c': 'int main(void) { return 0; }\n' };

async function printed(platform, dsm, build, files = {}) {
  const result = await new Workspace({ app: { ...MAIN, ...files, build } }).built(['-p', platform, '-v', dsm, 'app']);
  return logOf(result, 'app');
}

test('autotools and libtool make both kinds of library, which CMake finds through pkg-config', async () => {
  const spk = await buildFixture('cmake', 'alpine', '6.2');
  expect(readElf(spk.path('target/dynamic')).text).toContain('[libgreet.so.0]');
  expect(readElf(spk.path('target/static')).text).not.toContain('libgreet');
  for (const program of ['dynamic', 'static'])
    expect(emulate('armv7-neon', spk.path(`target/${program}`))).toBe('old glibc\n');
  expect(
    spk
      .read('target/known-packages')
      .split('\n')
      .filter((name) => name && !/pkgconf|pkg-config/.test(name)),
  ).toEqual(['greet']);
});

test("old C builds with GCC's flags and libraries before objects, and ARMv5 has atomics", async () => {
  const spk = await buildFixture('old-c', '6281', '5.0');
  expect(emulate('armv5', spk.path('target/old'))).toBe('6 4 5 4\n');
  expect(readElf(spk.path('target/not-pic.so')).text).toContain('TEXTREL');
});

test('C++11 without a flag still builds where the default is C++98, with a warning that names the flag', async () => {
  const spk = await buildFixture('cxx', '6281', '5.0');
  expect(emulate('armv5', spk.path('target/main'))).toBe('caught! 3\n');
  expect(readElf(spk.path('target/main')).text).not.toMatch(/\[lib(std)?c\+\+|libgcc/);
  expect(notices(spk.result)).toMatchObject([{ line: 3, message: expect.stringMatching(/gnu\+\+98.*-std=gnu\+\+14/) }]);
});

test.each([
  ['x64', '5.0', '__STDC_VERSION__ 199711L'],
  ['avoton', '7.0', '201112L 201402L'],
  ['avoton', '7.1', '201710L 201402L'],
  ['avoton', '7.2', '201710L 201703L'],
])("%s on DSM %s has its own compiler's dialects, and later ones on request", async (platform, dsm, own) => {
  const files = { 'v.c': '__STDC_VERSION__', 'v.cpp': '__cplusplus' };
  const build = 'echo $($CC -E -P v.c) $($CC -E -P v.cpp) $($CXX -std=c++17 -E -P v.cpp) $($CC -std=c99 -E -P v.c)';
  expect(await printed(platform, dsm, build, files)).toBe(`${own} 201703L 199901L\n`);
});

test("a feature probe gets no second dialect, and a real error is not hidden among the old one's", async () => {
  const loop = 'int main(void) { for (int i = 0; i < 1; i++); return ';
  const files = { 'conftest.c': `${loop}0; }`, 'typo.c': `${loop}nothing; }` };
  const log = await printed('x64', '5.0', '$CC -c conftest.c 2>/dev/null || echo refused\n! $CC -c typo.c', files);
  expect(log).toMatch(/^refused\n[^]*'nothing' undeclared/);
  expect(log).not.toContain('C99');
});

test("-Werror holds for the warnings of the platform's GCC, and not for later ones", async () => {
  const files = {
    'later.c': 'int f(int a) {\n  if (a)\n    a++;\n    a++;\n  return a;\n}\n',
    'old.c': 'int f(void) { int unused; return 0; }',
  };
  const build = 'for f in later old; do if $CC -Wall -Werror -c $f.c 2>/dev/null; then echo $f; fi; done';
  expect([await printed('x64', '5.0', build, files), await printed('avoton', '7.2', build, files)]).toEqual([
    'later\n',
    '',
  ]);
});

test("clang's flags are warnings, also under --strict, and an unknown flag is still an error", async () => {
  const flags = ['-Qunused-arguments', '-fcolor-diagnostics', '-Wshorten-64-to-32', '-stdlib=libc++', '-flto=thin'];
  const build = `$CC -Werror ${flags.join(' ')} -Xclang -fno-pch-timestamp a.c -lc++ -o a && ./a || exit 1
    cp a.c conftest.c
    if $CC -Werror -Weverything -c conftest.c || $CC -fno-such-flag -c a.c; then exit 1; fi 2>/dev/null`;
  const workspace = new Workspace({ app: { ...MAIN, build } });
  const args = ['-p', 'avoton', '-v', '7.2', '--strict', 'app'];
  const said = notices(await workspace.built(args));
  expect(said.map(({ message, line }) => [/'(.*?)'/.exec(message)[1], line])).toEqual(
    [...flags, '-Xclang'].map((flag) => [flag, 1]),
  );
  expect(statuses(await workspace.built(args))).toEqual({ 'app:build': 'cached' });
});

test("every platform's own CFLAGS compile without a word", async () => {
  const workspace = new Workspace({ app: { ...MAIN, build: '$CC $CFLAGS -Werror -c a.c' } });
  const { platforms } = await workspace.json(['platforms', '-v', '6.2']);
  const arm = platforms.filter(({ cpu }) => cpu === 'armv7').map(({ platform }) => platform);
  const { steps } = await workspace.built(['-p', [...arm, 'qoriq'].join(), '-v', '6.2', 'app']);
  expect(steps.length).toBeGreaterThan(4);
  expect(steps.map(({ log }) => readFileSync(log, 'utf8')).join('')).toBe('');
});

test('a 64-bit platform of DSM 7 also has its 32-bit compiler', async () => {
  const workspace = new Workspace({
    lib: {
      'a.c': 'int main() {}',
      Makefile: 'include /env.mak\n',
      build: 'make a && install -D a /tmp/payload/$BUILD_ARCH',
    },
    app: { ...MAIN, needs: ['lib', 'lib-virtual-32'], install: installScript('$CC -m32 a.c -o /tmp/payload/m32') },
  });
  const spk = unpack((await workspace.built(['-p', 'avoton', '-v', '7.2', 'app'])).packages[0].path);
  expect(['32', '64', 'm32'].map((name) => readElf(spk.path(`target/${name}`)).bits)).toEqual([32, 64, 32]);
});

test('a precompiled header is made without -c, and used', async () => {
  const build = '$CC h.h && $CXX -x c++-header h.h -o other.gch && $CC -H -c b.c';
  expect(await printed('x64', '5.0', build, { 'h.h': 'int x;', 'b.c': '#include "h.h"' })).toMatch(/^! h.h.gch\n/);
});

test("the sysroot's headers can be named, under -nostdinc and before those of C++", async () => {
  const build = '$CC -isystem $ToolChainInclude -nostdinc -c a.c\n$CXX -isystem $ToolChainInclude -c b.cc';
  const sources = { 'a.c': '#include <linux/version.h>\n', 'b.cc': '#include <cstdlib>\n' };
  await new Workspace({ app: { build, ...sources } }).built([...X64, 'app']);
});

test('as, ld and ar aim at the platform when they are called by themselves', async () => {
  const build = `$CC -S a.c && \${CROSS_COMPILE}as a.s -o a.o && $LD -r -b binary a.c -o text.o
    $CC -flto -c a.c -o lto.o && $AR rcs liblto.a lto.o && $CC -flto liblto.a text.o -o a && ./a && $READELF -h a.o | grep -o X86-64`;
  expect(await printed('avoton', '7.2', build)).toBe('X86-64\n');
});

test.each([
  ['6281', '6.2', ['This static program needs Linux 3.2.0, and 6281 on DSM 6.2 has 2.6.32 [elf-kernel]']],
  ['armada38x', '6.2', []],
])("-static for %s on DSM %s is checked against the platform's kernel", async (platform, dsm, expected) => {
  const install = installScript('$CC -static a.c -o /tmp/payload/a; $CC a.c -o /tmp/payload/b', 'firmware=6.2-23739');
  const args = ['--runner', 'local', '--lint', 'warn', '-p', platform, '-v', dsm, 'app'];
  const { diagnostics, status } = await new Workspace({ app: { ...MAIN, install } }).json(args);
  expect(status).toBe(0);
  expect(diagnostics.filter(({ code }) => code === 'elf-kernel').map(({ message }) => message)).toEqual(expected);
});

test('the compiler runs in an image that has none of the libraries that it is linked with', async () => {
  const build = 'rm /usr/lib/x86_64-linux-gnu/lib{isl,mpc,sframe,bfd,jansson}*; $CC a.c -o a && echo linked';
  const result = await new Workspace({ app: { ...MAIN, build } }).built([...X64, 'app']);
  expect(logOf(result, 'app')).toBe('linked\n');
});
