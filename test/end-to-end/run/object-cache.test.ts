import { logOf, RUNNERS, Workspace, X64 } from '../../support/workspace';

const OBJECTS = '/var/cache/synobuild/objects';
/** Afterwards an object that comes from the cache has this word. */
const PLANT = `for entry in ${OBJECTS}/*.gz; do echo word_planted | gzip >$entry; done`;
const WORDS = `strings -a a.o | grep -o 'word_[a-z]*' | sort -u`;
const says = (text) => `const char *text = ${text};\n`;
const defines = (word) => `echo '#define TEXT "word_${word}"'`;
const linesOf = async (workspace, ...args) =>
  logOf(await workspace.built([...args, 'app']), 'app')
    .trim()
    .split('\n');

test.each(RUNNERS)('on the %s runner an object lasts across runs, and --force goes past it', async (runner) => {
  const build = `$CC $CFLAGS -c a.c; ${WORDS}; ${PLANT}`;
  const workspace = new Workspace({ app: { build, 'a.c': says('"word_made"') } }, runner);
  expect(await linesOf(workspace, ...X64)).toEqual(['word_made']);
  expect(await linesOf(workspace.project('app', { other: '' }), ...X64)).toEqual(['word_planted']);
  expect(await linesOf(workspace, ...X64, '--force')).toEqual(['word_made']);
});

const INCLUDES = `#include <a.h>\n${says('TEXT')}`;
const assembles = (text) => `asm(".section .rodata; " ${text});\n`;
/** The source, what is done before each of two compilations, and their flags. */
const CHANGES = {
  'a header is edited': [INCLUDES, `${defines('old')} >a.h`, `${defines('new')} >a.h`, '-I.'],
  'a system header is edited under -MMD': [
    INCLUDES,
    `${defines('old')} >a.h`,
    `${defines('new')} >a.h`,
    '-isystem . -MMD',
  ],
  'a new header hides an old one': [INCLUDES, `${defines('old')} >a.h`, `mkdir b; ${defines('new')} >b/a.h`, '-Ib -I.'],
  'a header that is asked for appears': [`#if __has_include("a.h")\nint a;\n#endif\n`, ':', 'touch a.h', ''],
  'a link leads elsewhere': [
    INCLUDES,
    `${defines('old')} >b.h; ${defines('new')} >c.h; ln -s b.h a.h`,
    'ln -sf c.h a.h',
    '-I.',
  ],
  'blanks move a name in the source': ['int a;\n', ':', `echo 'int   a;' >a.c`, '-g'],
  'blanks move a name in a header': ['#include "a b.h"\n', `echo 'int a;' >'a b.h'`, `echo 'int   a;' >'a b.h'`, '-g'],
  'blanks move a name in a forced header': ['', `echo 'int a;' >a.h`, `echo 'int   a;' >a.h`, '-g -include a.h'],
  'blanks move a name in a header with a strange name': [
    '#include <a"b.h>\n',
    `echo 'int a;' >'a"b.h'`,
    `echo 'int   a;' >'a"b.h'`,
    '-g -I.',
  ],
  'the assembler includes a file': [assembles('".include \\"a.s\\""'), `echo .byte 1 >a.s`, `echo .byte 2 >a.s`, ''],
  'it takes in bytes, by a name in pieces': [assembles('".INC" "bin \\"data\\""'), 'echo 1 >data', 'echo 2 >data', ''],
  'it is given a file by a flag': ['', 'echo .byte 1 >b.s', 'echo .byte 2 >b.s', '-Wa,b.s'],
  'a precompiled header is made again': [
    INCLUDES,
    `touch a.h; ${defines('old')} >b.h; $CC b.h -o a.h.gch`,
    `${defines('new')} >b.h; $CC b.h -o a.h.gch`,
    '-I.',
  ],
  'a file of flags is edited': ['int a(int b) { return b * 2; }\n', 'echo -O0 >flags', 'echo -O2 >flags', '@flags'],
  'a specs file is edited': [
    'int a(int b) { return b * 2; }\n',
    `printf '*cc1_options:\\n+ -O0\\n' >specs`,
    `printf '*cc1_options:\\n+ -O2\\n' >specs`,
    '-specs=specs',
  ],
  'the folder is another': ['int a;\n', ':', 'mkdir b; cp a.c b; cd b', '-g -fno-working-directory'],
  'the date is another': [says('__DATE__'), ':', 'export SOURCE_DATE_EPOCH=5', ''],
  'an entry is damaged': ['int a;\n', ':', `truncate -s -9 ${OBJECTS}/*.gz; echo 'int a;' >a.c`, ''],
};

test("after each kind of change, the object is the plain compiler's", async () => {
  const cases = Object.entries(CHANGES);
  const script = ([name, [, before, change, flags]], index) => `(
    cd ${index}; ${before}; $CC ${flags} -c a.c; old=$(md5sum <a.o); ${change}
    $CC ${flags} -c a.c; new=$(md5sum <a.o); CCACHE_DISABLE=1 $CC ${flags} -c a.c
    if [ "$new" = "$(md5sum <a.o)" ]; then echo "${name}: right, $([ "$old" = "$new" ] && echo same || echo changed)"; fi
  )`;
  const sources = Object.fromEntries(cases.map(([, [source]], index) => [`${index}/a.c`, source]));
  const workspace = new Workspace({ app: { build: cases.map(script).join('\n'), ...sources } });
  expect(await linesOf(workspace, ...X64)).toEqual(
    cases.map(([name]) => `${name}: right, ${name.includes('damaged') ? 'same' : 'changed'}`),
  );
});

test("a reused object comes with the plain compiler's warnings and list of headers", async () => {
  const lists = ['-MD', '-MMD -MP', '-MD -MT x -MF list.d', '-Wp,-MD,list.d', '-MD -o b/../a.o', '-O2 -g -fPIC'];
  const build = `mkdir b; for flags in ${lists.map((flags) => `'${flags}'`).join(' ')}; do
    $CC -Wall $flags -c a.c 2>said; cat *.d said 2>&1 | md5sum; rm -f *.d; ${PLANT}
    $CC -Wall $flags -c a.c 2>said; cat *.d said 2>&1 | md5sum; ${WORDS}; rm -f *.d
    CCACHE_DISABLE=1 $CC -Wall $flags -c a.c 2>said; cat *.d said 2>&1 | md5sum; grep -c unused-var said; rm -f *.d
  done || :`;
  const source = '#include "b c.h"\n#include <stdio.h>\nvoid f(void) { int unused; asm("nop"); }\n';
  const log = await linesOf(new Workspace({ app: { build, 'a.c': source, 'b c.h': '' } }), ...X64);
  expect(log).toEqual(
    lists.flatMap((_, at) => [log[5 * at + 3], log[5 * at + 3], 'word_planted', log[5 * at + 3], '1']),
  );
});

test('a compiler that is killed gets no second dialect', async () => {
  const build = `for end in 'kill -9 $$' 'kill -SEGV $$' 'ulimit -f 0'; do
    printf '#!/bin/sh\\necho >>runs; if [ ! -e once ]; then touch once; %s; fi; exec "$@"\\n' "$end" >wrapper; chmod +x wrapper
    rm -f once runs; $CC -wrapper ./wrapper -c a.c 2>/dev/null && echo passed || echo failed $(wc -l <runs)
  done`;
  expect(await linesOf(new Workspace({ app: { build, 'a.c': 'int a;\n' } }), ...X64)).toEqual(
    Array(3).fill('failed 1'),
  );
});
