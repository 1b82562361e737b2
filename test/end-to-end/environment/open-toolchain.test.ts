import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { emulate, readElf } from '../../support/elf';
import { installScript, logOf, REPOSITORY, unpack, Workspace } from '../../support/workspace';

async function build(project, platform, dsm) {
  const workspace = new Workspace();
  cpSync(join(REPOSITORY, 'test', 'fixtures', 'toolchain'), workspace.path('source'), { recursive: true });
  const { packages } = await workspace
    .project(project, { install: installScript() })
    .built(['-p', platform, '-v', dsm, project]);
  return unpack(packages[0].path);
}

test('autotools and libtool make both kinds of library, which CMake finds through pkg-config', async () => {
  const spk = await build('cmake', 'alpine', '6.2');
  expect(readElf(spk.path('target/dynamic')).text).toContain('[libgreet.so.0]');
  expect(readElf(spk.path('target/static')).text).not.toContain('libgreet');
  for (const program of ['dynamic', 'static'])
    expect(emulate('armv7', spk.path(`target/${program}`))).toBe('old glibc\n');
  expect(
    spk
      .read('target/known-packages')
      .split('\n')
      .filter((name) => name && !/pkgconf|pkg-config/.test(name)),
  ).toEqual(['greet']);
});

test("old C builds with GCC's flags and libraries before objects, and ARMv5 has atomics", async () => {
  const spk = await build('old-c', '6281', '5.0');
  expect(emulate('armv5', spk.path('target/old'))).toBe('6 4 5 4\n');
  expect(readElf(spk.path('target/not-pic.so')).text).toContain('TEXTREL');
  expect(spk.read('target/static-refusal')).toContain('no static glibc');
});

test('a C++ exception leaves a shared library, and no libstdc++ is needed on the NAS', async () => {
  const spk = await build('cxx', '6281', '5.0');
  expect(emulate('armv5', spk.path('target/main'))).toBe('caught! 3\n');
  expect(readElf(spk.path('target/main')).text).not.toMatch(/\[lib(std)?c\+\+|libgcc/);
});

test('a 64-bit platform of DSM 7 also has its 32-bit compiler', async () => {
  const workspace = new Workspace({
    lib: {
      'a.c': 'int main() {}',
      Makefile: 'include /env.mak\n',
      build: 'make a && install -D a /tmp/payload/$BUILD_ARCH',
    },
    app: { needs: ['lib', 'lib-virtual-32'], install: installScript() },
  });
  const spk = unpack((await workspace.built(['-p', 'avoton', '-v', '7.2', 'app'])).packages[0].path);
  expect(['32', '64'].map((bits) => readElf(spk.path(`target/${bits}`)).bits)).toEqual([32, 64]);
});

test('the C++ library is made apart from the step that first needs it, which then starts again', async () => {
  const workspace = new Workspace({
    app: {
      'a.cpp': '#include <string>\nint main() { return std::to_string(42).size(); }\n',
      // A library that was compiled in this step would have this in it, or fail.
      build: 'echo "#error tampered" > /opt/zig/lib/libcxx/src/string.cpp\n$CXX a.cpp -o a\necho linked',
    },
  });
  const result = await workspace.built(['-p', '6281', '-v', '5.0', 'app']);
  expect(logOf(result, 'app')).toBe('linked\n');
});
