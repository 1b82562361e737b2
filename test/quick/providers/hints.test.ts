import { hintsFor, missingIn } from '../../../src/run/hints';
import { Store } from '../../../src/store/store';
import { tempFolder } from '../../support/workspace';

/** Offline and with an empty store, so Debian's index adds nothing. */
const deploying = { store: new Store(tempFolder()), offline: true, emit: () => undefined };
const advised = async (output) =>
  (await hintsFor(output, 'open', deploying)).map((hint) =>
    /add `(?:\w+: \[([^\]]*)\]|(\w+: auto))`/.exec(hint).slice(1).join(''),
  );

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
  ['./build.sh: line 2: cargo: command not found', ['rust: auto']],
  ['a.c:3:1: error: expected declaration', []],
])('%j wants %j', async (output, names) => expect(await advised(output)).toEqual(names));

test("a header in quotes is not looked up in Debian's index", () => {
  const kinds = (line) =>
    missingIn(`a.c:1:10: fatal error: util.h: No such file or directory\n    1 | ${line}\n`).map(({ kind }) => kind);
  expect([kinds('#include "util.h"'), kinds('#include <util.h>')]).toEqual([['name'], ['header', 'name']]);
});
