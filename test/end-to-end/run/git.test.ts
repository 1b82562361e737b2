import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { installScript, logOf, RUNNERS, tempFolder, Workspace, writeFiles, X64 } from '../../support/workspace';

/** Runs commands with none of this machine's git settings. */
function shell(cwd, script, home = tempFolder()) {
  const env = { PATH: process.env.PATH, HOME: home, GIT_CONFIG_NOSYSTEM: '1', EMAIL: 'test@localhost' };
  const names = { GIT_AUTHOR_NAME: 'test', GIT_COMMITTER_NAME: 'test' };
  return execFileSync('bash', ['-ec', script], { cwd, env: { ...env, ...names }, encoding: 'utf8', stdio: 'pipe' });
}

const RELEASE = 'git init -q; git add -A; git commit -qm first; git tag -am v1 v1';
const QUESTIONS = `git diff-index --quiet HEAD || echo plumbing sees changes
git describe --always --dirty
git status --porcelain
git diff
git diff --cached
git ls-files --stage
git rev-parse --show-prefix --is-shallow-repository HEAD
git log --format=%s -- .
git check-ignore private.txt a.swp plain.txt || true
git -C SynoBuildConf diff --stat -- "$PWD/plain.txt"
git archive -o questions.tar HEAD; tar -tf questions.tar; rm questions.tar
`;
/** A step has the first three in another form, or not at all. */
const FILES = {
  'SynoBuildConf/install-dev': 'true\r\n',
  'script.sh': '#!/bin/sh\n',
  'notes/left-out.txt': 'one\n',
  '.synobuildignore': 'notes\n',
  'tool.sh': '#!/bin/sh\n',
  'plain.txt': 'one\n',
  'gone.txt': 'one\n',
  'SynoBuildConf/build': QUESTIONS,
};
const EDITS = `echo two | tee -a script.sh notes/left-out.txt plain.txt notes/new.txt staged.txt; git add staged.txt
  printf ':\\r\\n' >>SynoBuildConf/install-dev; chmod -x tool.sh; rm gone.txt`;

function project(folder) {
  writeFiles(folder, FILES);
  shell(folder, 'chmod -x script.sh');
  return folder;
}

/** Builds, expects the answers of the checkout, and returns them. */
async function agrees(workspace) {
  const folder = workspace.path('source/app');
  const expected = shell(folder, `git update-index -q --refresh || true; ${QUESTIONS}`, workspace.home);
  expect(logOf(await workspace.built([...X64, 'app']), 'app')).toBe(expected);
  return expected;
}

describe.each(RUNNERS)('on the %s runner', (runner) => {
  test.each(['source/app', '.', '..'])('git answers as in the checkout at %s, clean or dirty', async (place) => {
    const workspace = new Workspace({}, runner);
    workspace.root = workspace.path('packaging');
    const [folder, top] = [project(workspace.path('source/app')), workspace.path(place)];
    writeFiles(workspace.home, { '.config/git/ignore': '*.swp\n' });
    shell(top, `echo one >README; ${RELEASE}; echo private.txt >>.git/info/exclude`);
    shell(folder, 'touch private.txt a.swp');
    expect(await agrees(workspace)).toMatch(/^v1\n100/);
    shell(top, 'echo two | tee -a README new.txt');
    shell(folder, EDITS);
    expect(await agrees(workspace)).toContain('v1-dirty');
  });
});

test('a shallow work tree with a submodule is clean, until the submodule is edited', async () => {
  const [workspace, origin, library, clone] = [
    new Workspace(),
    project(tempFolder()),
    project(tempFolder()),
    tempFolder(),
  ];
  const submodule = 'git -c protocol.file.allow=always submodule -q';
  shell(library, RELEASE);
  shell(origin, `${RELEASE}; ${submodule} add ${library} library; git commit -qm second`);
  shell(clone, `git clone -q --depth 1 file://${origin} .; git worktree add -q ${workspace.path('source/app')}`);
  shell(workspace.path('source/app'), `${submodule} update --init; git update-index --split-index`);
  expect(await agrees(workspace)).not.toContain('dirty');
  shell(workspace.path('source/app'), 'echo two >>library/plain.txt');
  expect(await agrees(workspace)).toContain('dirty');
});

test("the key follows the index's entries, and not its stat data, format or our own output", async () => {
  const workspace = new Workspace({ app: { build: 'git ls-files', install: installScript('git describe --dirty') } });
  shell(workspace.root, `${RELEASE}; touch source/app/new.txt`);
  const statuses = async () => (await workspace.built([...X64, 'app'])).steps.map(({ status }) => status);
  expect(logOf(await workspace.built([...X64, 'app']), 'app', 'package')).toMatch(/^v1\n/);
  shell(workspace.root, 'touch source/app/*/*; git status; git update-index --index-version 4');
  expect(await statuses()).toEqual(['cached', 'cached']);
  shell(workspace.root, 'git add source');
  expect(await statuses()).toEqual(['built', 'built']);
});

test("no program that a repository's settings name runs on the host", async () => {
  const workspace = new Workspace({ app: { build: 'git describe --dirty', '.gitattributes': '* filter=own\n' } });
  const program = `'touch ${workspace.path('ran')}; cat'`;
  const settings = `git config core.fsmonitor ${program}; git config filter.own.clean ${program}`;
  shell(workspace.path('source/app'), `${RELEASE}; ${settings}; touch -d tomorrow .gitattributes`);
  expect(logOf(await workspace.built([...X64, 'app']), 'app')).toBe('v1\n');
  expect(existsSync(workspace.path('ran'))).toBe(false);
});

test('a question that no search finds fails with the cure, once there is a repository', async () => {
  const workspace = new Workspace({ app: { build: 'verb=describe; echo "[$(git $verb 2>/dev/null || true)]"' } });
  const answer = async () => logOf(await workspace.built([...X64, 'app']), 'app');
  expect(await answer()).toBe('[]\n');
  shell(workspace.root, RELEASE);
  expect(await workspace.build([...X64, 'app'])).toMatchObject({
    status: 1,
    diagnostics: [{ code: 'no-repository', hint: expect.stringContaining('{ "app": { git: true } }') }],
  });
  writeFiles(workspace.root, { 'synobuild.yaml': 'projects: { app: { git: true } }' });
  expect(await answer()).toBe('[v1]\n');
  writeFiles(workspace.root, { 'synobuild.yaml': 'projects: { app: { git: false } }' });
  expect(await answer()).toBe('[]\n');
});

test("upstream's releases do without the workspace's repository, and git clones and patches", async () => {
  const release = { 'version.sh': '#!/bin/sh\ngit describe 2>/dev/null || cat VERSION\n', VERSION: '2.0\n' };
  const patch = 'diff --git a/VERSION b/VERSION\n--- a/VERSION\n+++ b/VERSION\n@@ -1 +1 @@\n-2.0\n+2.1\n';
  const workspace = new Workspace({
    app: {
      ...release,
      patch,
      build: 'git apply patch; ./version.sh; git clone -q bundle clone; cd clone; ../version.sh',
    },
    packed: { build: 'tar -xf release.tar; cd release; ./version.sh' },
    asks: { 'lib/VERSION': '2.0\n', patch, build: 'cd lib; git apply ../patch; cat VERSION; git describe --dirty' },
  });
  const upstream = tempFolder();
  writeFiles(`${upstream}/release`, release);
  shell(upstream, `tar -cf ${workspace.path('source/packed/release.tar')} release; ${RELEASE}`);
  shell(upstream, `git bundle create -q ${workspace.path('source/app/bundle')} --all`);
  shell(workspace.root, RELEASE);
  const result = await workspace.built([...X64, 'app', 'packed', 'asks']);
  expect(['app', 'packed', 'asks'].map((name) => logOf(result, name))).toEqual([
    '2.1\nv1\n',
    '2.0\n',
    '2.1\nv1-dirty\n',
  ]);
});
