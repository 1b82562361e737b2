import { logOf, RUNNERS, Workspace, X64 } from '../../support/workspace';

const PADDING = Object.fromEntries(Array.from({ length: 20 }, (_, index) => [`other${index}.c`, '']));
/** Prints the source's name, whether the object came with no run of the preprocessor, and the words in it. */
const COMPILE = `compile() {
  local name=$1; shift; rm -f /tmp/log /.synobuild/uses-macros
  CCACHE_LOGFILE=/tmp/log $CC $CFLAGS "$@" -c $name.c -o $name.o || exit
  echo $name $(grep -q 'Result: direct_cache_hit' /tmp/log && echo reused || echo made) $(strings -a $name.o | grep -o 'word_[A-Za-z0-9]*' | sort -u)
}\n`;
const says = (text) => `const char *text = ${text};\n`;
const chooses = (condition) => `#if ${condition}\n${says('"word_yes"')}#else\n${says('"word_no"')}#endif\n`;
const lines = (result) => logOf(result, 'app').trim().split('\n');

describe.each(RUNNERS)('on the %s runner', (runner) => {
  test("a platform takes another's object unless the platform's macros count for it", async () => {
    const QUOTE = '#define QUOTE(x) #x\n#define TEXT(x) "word_" QUOTE(x)\n#define JOIN(a, b) a##b\n';
    const build = `${COMPILE}
      compile plain -MD -MP -MF plain.d; compile skipped; compile tested; compile included; compile pasted
      compile passed -DWHERE=SYNO_PLATFORM; compile early -imacros early.h; compile forced -include early.h
      compile plain -g3 | cut -d' ' -f1,2; readelf -p .debug_str plain.o | grep -o 'SYNO_PLATFORM.*'`;
    const files = {
      'plain.c': `#include <stdio.h>\n/* SYNO_AVOTON */\n${says('"word_plain"')}`,
      'skipped.c': `#if 0\nSYNO_AVOTON\n#endif\n${says('"word_skipped"')}`,
      'tested.c': chooses('defined SYNO_AVOTON'),
      'included.c': '#include "tested.c"\n',
      'pasted.c': QUOTE + says('TEXT(JOIN(SYN, O_PLATFORM))'),
      'passed.c': QUOTE + says('TEXT(WHERE)'),
      'early.h': '#ifdef SYNO_AVOTON\n#define EARLY 1\n#endif\n',
      'early.c': chooses('EARLY'),
      'forced.c': chooses('EARLY'),
    };
    const workspace = new Workspace({ app: { build, ...PADDING, ...files } }, runner);
    const on = async (platform) => lines(await workspace.built(['-p', platform, '-v', '7.2', 'app']));
    const expected = (how, answer, name) => [
      `plain ${how} word_plain`,
      `skipped ${how} word_skipped`,
      `tested made word_${answer}`,
      `included made word_${answer}`,
      `pasted made word_${name}`,
      `passed made word_${name}`,
      `early made word_${answer}`,
      `forced made word_${answer}`,
      'plain made',
      `SYNO_PLATFORM ${name}`,
    ];
    expect(await on('avoton')).toEqual(expected('made', 'yes', 'AVOTON'));
    expect(await on('braswell')).toEqual(expected('reused', 'no', 'BRASWELL'));
  });
});

test('such an object, its list of headers and its warnings are those of the plain compiler', async () => {
  // The names' lengths move the places at which GCC breaks the list's lines.
  const build = `
    for name in a "with blank" $(printf '%024d %031d %070d' 1 2 3); do
      cp a.c "$name-.c"
      $CC $CFLAGS -Wall -MD -MP -MF "$name.d" -c "$name-.c" -o a.o 2>said; cat a.o "$name.d" said | md5sum
      LD_PRELOAD=libm.so.6 CCACHE_DISABLE=1 $CC $CFLAGS -Wall -MD -MP -MF "$name.d" -c "$name-.c" -o a.o 2>said; cat a.o "$name.d" said | md5sum
    done; grep -c unused said; grep -l platform-macros /var/cache/synobuild/lookups/*/*.seen | wc -l`;
  const source = '#include "b c.h"\n#include "d$.h"\n#include <stdio.h>\nvoid f(void) { int unused; }\n';
  const workspace = new Workspace({ app: { build, ...PADDING, 'a.c': source, 'b c.h': '', 'd$.h': '' } });
  const log = lines(await workspace.built(['-p', 'avoton', '-v', '7.2', '--no-share', 'app']));
  expect(log.splice(-2)).toEqual(['2', '5']);
  expect(log.filter((_, index) => index % 2 === 0)).toEqual(log.filter((_, index) => index % 2 === 1));
  expect(new Set(log).size).toBe(5);
});

test('an error in such a file is told once', async () => {
  const workspace = new Workspace({
    app: { build: '$CC $CFLAGS -c a.c || :', ...PADDING, 'a.c': 'int a = b, c = d;\n' },
  });
  const log = logOf(await workspace.built(['-p', 'avoton', '-v', '7.2', '--no-share', 'app']), 'app');
  expect(log.match(/error: .[bd]. undeclared/g)).toHaveLength(2);
});

test('an object is reused for as long as the preprocessor would find the same files', async () => {
  const names = ['same', 'hidden', 'folder', 'appears', 'goes', 'linked', 'becomes'];
  const build = (change) => `${COMPILE}
    mkdir first second /sys1; touch first/goes.h; mkdir first/becomes.h
    for name in hidden folder becomes; do echo '#define TEXT "word_old"' >second/$name.h; done
    echo '#define TEXT "word_old"' >/sys1/old.h; echo '#define TEXT "word_new"' >new.h; cp new.h /sys1; ln -s old.h /sys1/linked.h
    ${change}
    for name in ${names.join(' ')}; do compile $name -I$name.folder -Ifirst -Isecond -isystem /sys1; done`;
  const files = {
    ...Object.fromEntries(names.map((name) => [`${name}.c`, `#include <${name}.h>\n${says('TEXT')}`])),
    'same.c': `#include <stdio.h>\n${says('"word_old"')}`,
    'appears.c': chooses('__has_include(<appears.h>)'),
    'goes.c': chooses('__has_include(<goes.h>)'),
  };
  const workspace = new Workspace({ app: { ...PADDING, ...files } });
  const after = async (change) =>
    lines(await workspace.project('app', { build: build(change) }).built([...X64, 'app']));
  await after('');
  const words = ['old', 'old', 'old', 'no', 'yes', 'old', 'old'];
  expect(await after('touch first/unrelated.h')).toEqual(names.map((name, at) => `${name} reused word_${words[at]}`));
  expect(
    await after(`cp new.h first/hidden.h; mkdir folder.folder; cp new.h folder.folder/folder.h; touch second/appears.h
      rm first/goes.h; ln -sf new.h /sys1/linked.h; rmdir first/becomes.h; cp new.h first/becomes.h`),
  ).toEqual([
    'same reused word_old',
    'hidden made word_new',
    'folder made word_new',
    'appears made word_yes',
    'goes made word_no',
    'linked made word_new',
    'becomes made word_new',
  ]);
});

test('a file that the assembler takes in counts, although no source names .incbin', async () => {
  const source = 'asm(".section .rodata; .inc" "bin \\"data\\"");\n';
  const build = `${COMPILE}sed 's/" "//' a.in.c >a.c; sleep 0.1; compile a`;
  const workspace = new Workspace({ app: { build, ...PADDING, 'a.in.c': source } });
  const withData = async (data) => lines(await workspace.project('app', { data }).built([...X64, 'app']));
  expect([await withData('word_old\n'), await withData('word_new\n')]).toEqual([
    ['a made word_old'],
    ['a made word_new'],
  ]);
});

test('nothing is preloaded into a compiler that refuses it, or that does not call it', async () => {
  const build = `
    tries() { mkdir /$1; printf '#!/bin/sh\\n%s\\n' "$2" >/$1/cc; chmod +x /$1/cc; bash /.synobuild/step/preload/make.sh /$1/cc || :; }
    tries works 'exec gcc "$@"'; tries refuses 'echo wrong ELF class >&2; exec gcc "$@"'; tries static 'LD_PRELOAD= exec gcc "$@"'
    cd /.synobuild/preload && echo */library.so`;
  expect(lines(await new Workspace({ app: { build, ...PADDING } }).built([...X64, 'app'])).at(-1)).toBe(
    'works/library.so',
  );
});
