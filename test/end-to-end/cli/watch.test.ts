import { rmSync } from 'node:fs';
import { logOf, statuses, until, Workspace, writeFiles, X64 } from '../../support/workspace';

let running;
afterEach(() => running?.child.kill('SIGKILL'));

function watching(workspace, ...args) {
  running = workspace.start(['--watch', '--json', '--runner', 'local', ...X64, ...args]);
  const { output } = running;
  const results = () => (output.stdout.match(/^\{$[^]*?^\}$/gm) ?? []).map((text) => JSON.parse(text));
  let seen = 0;
  const next = async () => {
    await until(() => results().length > seen);
    return results()[seen++];
  };
  return { ...running, next, count: () => results().length, said: (text) => until(() => output.stderr.includes(text)) };
}

test('it builds again after each change that counts, also past failures, until Ctrl-C', async () => {
  const workspace = new Workspace({
    lib: { build: 'cat deep/er/data > /made', 'deep/er/data': 'one' },
    app: { needs: ['lib'], build: 'cat /made', '.synobuildignore': '*.swp\n' },
  });
  const { next, count, child, done } = watching(workspace, 'app');
  expect(logOf(await next(), 'app')).toBe('one');
  workspace.project('app', { 'a.swp': 'ignored' }).project('other', { build: ':' });
  workspace.project('lib', { 'deep/er/data': 'two' });
  expect(logOf(await next(), 'app')).toBe('two');
  workspace.project('app', { build: 'exit 1' });
  expect(statuses(await next())).toEqual({ 'lib:build': 'cached', 'app:build': 'failed' });
  writeFiles(workspace.root, { 'synobuild.yaml': 'jobs: many\n' });
  expect((await next()).diagnostics).toMatchObject([{ file: workspace.path('synobuild.yaml'), line: 1 }]);
  workspace.project('app', { build: 'echo three' });
  rmSync(workspace.path('synobuild.yaml'));
  expect(logOf(await next(), 'app')).toBe('three\n');
  child.kill('SIGINT');
  expect([(await done).status, count()]).toEqual([130, 5]);
});

test('it cancels a step that is out of date, and lets one finish that is not', async () => {
  const workspace = new Workspace({ lib: { build: 'sleep 2' }, app: { needs: ['lib'], build: 'sleep 1000' } });
  const { next, said, output } = watching(workspace, 'app');
  await said('started  lib');
  workspace.project('app', { build: 'sleep 999' });
  await said('out of date');
  await said('started  app');
  workspace.project('app', { build: 'echo new' });
  expect(logOf(await next(), 'app')).toBe('new\n');
  expect(output.stderr.match(/started {2}lib/g)).toHaveLength(1);
});

test('a wrong flag ends it', async () => {
  expect((await watching(new Workspace({ app: { build: ':' } }), '-p', 'nothing', 'app').done).status).toBe(2);
});
