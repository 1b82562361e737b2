import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { glibcRoot, testWithGlibc } from '../support/elf';
import { withGlibc } from '../support/toolchain';
import { installScript, logOf, output, unpack, Workspace } from '../support/workspace';

const LIBRARIES = ['c', 'm', 'pthread', 'dl', 'rt', 'util', 'anl', 'resolv'];

/** Each as LIBRARY NAME@VERSION, with two signs for the version that a link takes. */
function symbolsIn(folder) {
  return LIBRARIES.flatMap((library) => {
    const file = readdirSync(folder).find((name) => name.startsWith(`lib${library}.so.`));
    const listing = output('nm', '-D', '--defined-only', join(folder, file));
    return [...listing.matchAll(/ [^A] (\w+@+GLIBC_[\d.]+)$/gm)].map((match) => `${library} ${match[1]}`);
  });
}

const linkable = (symbols) => symbols.filter((one) => one.includes('@@'));

async function stubsOf(platform, dsm, options = {}) {
  const workspace = new Workspace({ app: { install: installScript('cp $ToolChainSysRoot/lib/* /tmp/payload') } });
  const { packages } = await workspace.built(['-p', platform, '-v', dsm, 'app'], options);
  return symbolsIn(unpack(packages[0].path).path('target'));
}

for (const glibc of ['2.12', '2.17', '2.28']) {
  testWithGlibc('amd64', glibc)(
    `the stubs for glibc ${glibc} have the real one's symbols, in its libraries`,
    async () => {
      const ours = await stubsOf('x64', '6.0', withGlibc(glibc));
      const real = symbolsIn(join(glibcRoot('amd64', glibc), 'lib64'));
      const nameOf = (symbol) => symbol.split(/[ @]/)[1];
      const [offered, there] = [
        new Set(linkable(ours).map(nameOf)),
        new Set(real.map((one) => one.replace('@@', '@'))),
      ];
      const current = new Set(linkable(real));

      expect(offered.size).toBeGreaterThan(2500);
      expect(linkable(ours).filter((one) => !there.has(one.replace('@@', '@')))).toEqual([]);
      expect(linkable(real).filter((one) => !offered.has(nameOf(one)))).toEqual([]);
      const currentNames = new Set([...current].map(nameOf));
      expect(linkable(ours).filter((one) => currentNames.has(nameOf(one)) && !current.has(one))).toEqual([]);
    },
  );
}

test.each([
  ['x64', '4.2', 'i386', 'lib/i386-linux-gnu'],
  ['evansport', '7.1', 'i386', 'lib/i386-linux-gnu'],
  ['6281', '6.2', 'armel', 'lib'],
  ['armada38x', '7.1', 'armhf', 'lib/arm-linux-gnueabihf'],
  ['rtd1296', '6.2', 'arm64', 'lib/aarch64-linux-gnu'],
  ['qoriq', '6.2', 'powerpc', 'lib'],
])(
  'each symbol for %s on DSM %s is in the same library of a real glibc 2.31',
  async (platform, dsm, machine, folder) => {
    const ours = linkable(await stubsOf(platform, dsm));
    const there = new Set(symbolsIn(join(glibcRoot(machine, '2.31'), folder)).map((one) => one.replace('@@', '@')));
    expect(ours.length).toBeGreaterThan(2000);
    // librt had lost the clocks by then, and on aarch64 libc does not show this internal name.
    expect(ours.filter((one) => !there.has(one.replace('@@', '@')) && !/^rt clock_|^c __send@/.test(one))).toEqual([]);
  },
);

// A function, the glibc that brought it, its header, and the library that had it then.
const FUNCTIONS = [
  ['openat', 4, 'fcntl.h'],
  ['epoll_create1', 9, 'sys/epoll.h'],
  ['pthread_setname_np', 12, 'pthread.h', '-lpthread'],
  ['sendmmsg', 14, 'sys/socket.h'],
  ['aligned_alloc', 16, 'stdlib.h'],
  ['getauxval', 16, 'sys/auxv.h'],
  ['secure_getenv', 17, 'stdlib.h'],
  ['nextup', 24, 'math.h', '-lm'],
  ['getentropy', 25, 'unistd.h'],
  ['explicit_bzero', 25, 'string.h'],
  ['reallocarray', 26, 'stdlib.h'],
  ['copy_file_range', 27, 'unistd.h'],
  ['fcntl64', 28, 'fcntl.h'],
  ['gettid', 30, 'unistd.h'],
  ['arc4random', 36, 'stdlib.h'],
];

test.each([
  ['x64', '4.2', 3],
  ['6281', '6.2', 15],
  ['rtd1296', '6.2', 20],
  ['avoton', '7.1', 26],
  ['avoton', '7.2', 36],
])("configure's checks tell the truth for %s on DSM %s", async (platform, dsm, minor) => {
  const checks = FUNCTIONS.map(
    ([name, , header, library = '']) =>
      `LIBS="$BASE ${library}"\nAC_CHECK_FUNCS([${name}])\nAC_CHECK_DECLS([${name}], [], [], [[#include <${header}>]])`,
  );
  const configure = ['AC_INIT([a], [1])', 'AC_PROG_CC', ...checks, 'LIBS=', 'AC_CHECK_FUNCS([lchmod])'];
  const searches = ['AC_SEARCH_LIBS([clock_gettime], [rt])', 'AC_SEARCH_LIBS([dlopen], [dl])'];
  const build = `autoconf && cp /usr/share/misc/config.{sub,guess} .
    echo minor $(echo __GLIBC_MINOR__ | $CC -E -P -include features.h - | tail -1)
    ./configure $ConfigOpt CC=$CC CPPFLAGS=-D_GNU_SOURCE BASE=${dsm === '6.2' ? '-static' : '-lstdc++'}`;
  const workspace = new Workspace({ app: { 'configure.ac': [...configure, ...searches].join('\n'), build } });
  const log = logOf(await workspace.built(['-p', platform, '-v', dsm, 'app']), 'app');

  const had = FUNCTIONS.filter(([, since]) => since <= minor).map(([name]) => name);
  expect(log).toContain(`minor ${minor}\n`);
  expect(log.match(/(?<=checking whether )\w+(?= is declared... yes)/g) ?? []).toEqual(had);
  expect(FUNCTIONS.map(([name]) => name).filter((name) => log.includes(`for ${name}... yes`))).toEqual(had);
  expect(log).toContain(`for lchmod... ${minor < 32 ? 'no' : 'yes'}`);
  expect(log).toContain(`containing clock_gettime... ${minor < 17 ? '-lrt' : 'none required'}`);
  expect(log).toContain(`containing dlopen... ${minor < 34 ? '-ldl' : 'none required'}`);
});

test.each([
  ['x64', '4.2'],
  ['6281', '6.2'],
  ['rtd1296', '6.2'],
  ['824x', '4.2'],
])("glibc's and libstdc++'s headers compile together for %s on DSM %s", async (platform, dsm) => {
  const build = `cd $ToolChainSysRoot/usr/include
    ls *.h sys/*.h arpa/*.h rpc/rpc.h | grep -vE '^(regexp|fts|tgmath|sys/(elf|vm86|reg))\\.h' | sed 's/.*/#include <&>/' >/tmp/all.c
    for flags in '' '-O2 -D_FORTIFY_SOURCE=2 -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64' '-std=c11 -D_XOPEN_SOURCE=700 -D_DEFAULT_SOURCE'; do
      $CC -Wsystem-headers -Werror=implicit-function-declaration -fsyntax-only -x c - $flags </tmp/all.c 2>&1 | grep -A3 error:
    done
    for dialect in 98 20; do echo '#include <bits/stdc++.h>' | $CXX -std=c++$dialect -O2 -fsyntax-only -x c++ -; done
    wc -l </tmp/all.c`;
  const result = await new Workspace({ app: { build } }).built(['-p', platform, '-v', dsm, 'app']);
  expect(logOf(result, 'app')).toMatch(/^1\d\d\n$/);
});
