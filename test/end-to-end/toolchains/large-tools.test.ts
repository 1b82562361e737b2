import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { linkTimeOptimiser } from '../../../src/toolchains/open/gcc';
import { largeTools } from '../../../src/toolchains/open/large-tools';
import { lendParts } from '../../support/cross';
import { logOf, RUNNERS, testWithDocker, Workspace, X64 } from '../../support/workspace';

const MAIN = { 'a.c': 'int main(void) { return 0; }' };

function withoutLargeTools(app, runner = 'local') {
  const workspace = Object.assign(new Workspace({ app }, runner), { home: lendParts() });
  for (const { part } of [...largeTools(), linkTimeOptimiser('i686-linux-gnu')])
    rmSync(join(workspace.home, 'parts', part.key));
  return workspace;
}

test.each(RUNNERS)('the large tools work from where they are unpacked, on %s', async (runner) => {
  const app = {
    ...MAIN,
    'b.cc': '#include <iostream>\n#include <omp.h>\nint main() { std::cout << (omp_get_max_threads() > 0) << "\\n"; }',
    build: `
      c++ -fopenmp -flto b.cc -o b && ./b
      /usr/bin/gcc -fsanitize=undefined a.c -o a && ./a
      $CC -flto -c a.c && ar rc a.a a.o && $CC -flto a.a -o a
      git init -q -b main r && git -C r -c user.name=a -c user.email=a@b commit -q --allow-empty -m first
      git clone -q "file://$PWD/r" copy && git -C copy submodule status && git -C copy log --format=%s
      cmake --help-module FindZLIB | sed -n 1p
      dpkg --audit && apt-get -qq check`,
  };
  expect(logOf(await new Workspace({ app }, runner).built([...X64, 'app']), 'app')).toBe('1\nfirst\nFindZLIB\n');
});

test.each([
  ['GCC for the build machine', 'cc --version || echo none'],
  ['CMake', 'env -i /usr/bin/cmake --version || echo none'],
  ['git', 'echo "$(git --version 2>/dev/null)"'],
  ['link-time optimisation', '$CC -flto a.c 2>/dev/null || $CC a.c'],
])('a step cannot take the stub of %s for an answer', async (title, build) => {
  expect(await withoutLargeTools({ ...MAIN, build }).build([...X64, '--offline', 'app'])).toMatchObject({
    status: 3,
    diagnostics: [{ code: 'offline', message: expect.stringMatching(`^${title}.* The build step of app needs it$`) }],
  });
});

testWithDocker('nor can one that has become another user, and so cannot stop the step', async () => {
  const build = "su nobody -s /bin/bash -c 'cc --version' 2>/dev/null || echo none";
  const { status, diagnostics } = await withoutLargeTools({ build }, 'docker').build([...X64, '--offline', 'app']);
  expect([status, diagnostics[0]?.code]).toEqual([3, 'offline']);
});

test('outside their own folder, a step sees the same files whether or not the store has them', async () => {
  const app = {
    build:
      "find /etc /usr /var/lib -printf '%p %y %l\\n' | sort | sha256sum; find /etc /usr -xtype l | sort; cat /usr/bin/{cc,git,cmake} | sha256sum",
  };
  const seen = async (workspace) => logOf(await workspace.built([...X64, '--offline', 'app']), 'app');
  expect(await seen(withoutLargeTools(app))).toBe(await seen(new Workspace({ app })));
});
