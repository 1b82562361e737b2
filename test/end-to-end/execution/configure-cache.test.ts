import { logOf, RUNNERS, Workspace, X64 } from '../../support/workspace';

// No two runs of the script write the same stamp, so an old one shows that it was put back.
const CONFIGURE = `#!/bin/sh
echo "checking $*"
date +%N > stamp; mkdir -p made; ln -s ../stamp made/link; rm gone
sed -n 's/^#define VERSION //p' version.h > version
`;
const SHOW = 'echo "$(cat made/link version) $(ls | grep -c gone) $(cat main.c)" | xargs';

function project(runner, build = `./configure --fast\n${SHOW}`, configure = CONFIGURE) {
  const files = { build, configure, gone: '', 'main.c': 'one\n', 'version.h': '#define VERSION 1\n' };
  const workspace = new Workspace({ app: files }, runner);
  const built = async (changes = {}, ...args) => {
    const lines = logOf(await workspace.project('app', changes).built([...X64, ...args, 'app']), 'app').split('\n');
    const [stamp, ...rest] = lines.at(-2).split(' ');
    return { said: lines[0], stamp, rest: rest.join(' ') };
  };
  return { workspace, built };
}

test.each(RUNNERS)('on the %s runner, configure runs again only if it could come to another result', async (runner) => {
  const { built } = project(runner);
  const first = await built();
  expect(first).toMatchObject({ said: 'checking --fast', rest: '1 0 one' });
  expect(await built({ 'main.c': 'two\n' })).toEqual({ ...first, rest: '1 0 two' });
  const read = await built({ 'version.h': '#define VERSION 2\n' });
  expect(read.rest).toBe('2 0 two');
  const stamps = [first, read, await built({}, '--force'), await built({ 'new.h': '' }), await built({}, '-E', 'A=1')];
  expect(new Set(stamps.map(({ stamp }) => stamp)).size).toBe(stamps.length);
});

test.each([
  ['the build read the file before', `cp main.c copy\n./configure\n${SHOW}`, CONFIGURE],
  ['it moves the file', `./configure\nmv moved main.c\n${SHOW}`, `${CONFIGURE}mv main.c moved`],
  ['it writes outside the project', `./configure\n${SHOW}`, `${CONFIGURE}touch /usr/local/lib/left`],
  ['it deletes outside the project', `./configure\n${SHOW}`, `${CONFIGURE}rm /usr/bin/zip`],
  ['it leaves a process', `./configure\n${SHOW}`, `${CONFIGURE}sleep 100 &`],
  ['the build goes on beside it', `./configure & sleep 0.3; : > beside; wait\n${SHOW}`, `${CONFIGURE}sleep 0.8`],
  ['it joins the file to another', `./configure\n${SHOW}`, `${CONFIGURE}cat main.c gone > all; rm all`],
  ['its output goes to a file', `./configure > log; cat log\n${SHOW}`, CONFIGURE],
])('it runs again where %s', async (_, build, configure) => {
  const { built } = project('local', build, configure);
  const [first, second] = [await built(), await built({ 'main.c': 'two\n' })];
  expect([second.rest, second.stamp === first.stamp]).toEqual(['1 0 two', false]);
});

test('a configure that fails is blamed, with its last words, each time', async () => {
  const { workspace } = project('local', './configure\ntrue', '#!/bin/sh\nprintf "configure: error: no luck"; exit 1');
  for (const text of ['two', 'three']) {
    const { diagnostics } = await workspace.project('app', { 'main.c': text }).build([...X64, 'app']);
    expect(diagnostics[0]).toMatchObject({ severity: 'error', line: 1, excerpt: ['configure: error: no luck'] });
  }
});
