import { knownCure, lacksIn } from '../../../src/execution/cures';

const curesOf = (output) => [...new Set(lacksIn(output).flatMap((lack) => knownCure(lack)?.name ?? []))];

test.each([
  ['a.c:1:10: fatal error: openssl/ssl.h: No such file or directory\n', ['openssl']],
  ['a.c:1:10: fatal error: zlib.h: No such file or directory\n    1 | #include "zlib.h"\n', ['zlib']],
  ['/x/ld: cannot find -lncursesw: No such file or directory\n/x/ld: cannot find -lz', ['ncurses', 'zlib']],
  ['Package libxml-2.0 was not found in the pkg-config search path.', ['libxml2']],
  ["Package 'libcurl', required by 'virtual:world', not found", ['curl']],
  ["configure: error: Package requirements (glib-2.0) were not met:\n\nNo package 'glib-2.0' found", ['glib']],
  ['checking for event_init... no\nconfigure: error: "libevent not found"', ['libevent']],
  ['configure: error: \n  *** No curses lib was found.  Please install the curses header files', ['ncurses']],
  [
    'checking for zlib.h... no\nchecking for gcc... yes\nchecking for sqlite3_open in -lsqlite3... no\nconfigure: error: sorry',
    ['sqlite'],
  ],
  ['checking for zlib.h... no\nchecking for gcc... yes\nconfigure: error: sorry', []],
  [
    'checking x... yes\n- Failed to find zstd.h for zstd support.\n- Nor lz4.h\nconfigure.sh: error: Aborting',
    ['zstd', 'lz4'],
  ],
  ['  Could NOT find OpenSSL, try to set the path', ['openssl']],
  ['meson.build:3:0: ERROR: Dependency "libpcre2-8" not found, tried pkgconfig', ['pcre2']],
  ['/source/a/SynoBuildConf/build: line 3: ninja: command not found', ['ninja-build']],
  ['make[1]: makeinfo: No such file or directory', ['texinfo']],
  ['./configure: line 9: xml2-config: command not found', ['libxml2']],
  ['-- Could NOT find ZLIB\n-- Going on\nCMake Error at a:1 (message):\n  Could NOT find CURL', ['curl']],
  ['CMake Error at man/CMakeLists.txt:46 (message):\n  xsltproc not found: no pages', ['xsltproc']],
  ["meson.build:9:0: ERROR: C shared or static library 'z' not found", ['zlib']],
  ["meson.build:9:0: ERROR: Program 'gperf' not found or not executable", ['gperf']],
  ['The system library `sqlite3` required by crate `a-sys` was not found.', ['sqlite']],
  ['a.c:3:1: error: expected declaration', []],
])('%j wants %j', (output, cures) => expect(curesOf(output)).toEqual(cures));

test("a header in quotes is not looked up in Debian's index", () => {
  const kinds = (line) =>
    lacksIn(`a.c:1:10: fatal error: util.h: No such file or directory\n    1 | ${line}\n`).map(({ kind }) => kind);
  expect([kinds('#include "util.h"'), kinds('#include <util.h>')]).toEqual([['name'], ['header', 'name']]);
});
