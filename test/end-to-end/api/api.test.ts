import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { installScript, REPOSITORY, RUNNERS, tempFolder, Workspace } from '../../support/workspace';

const PROJECTS = {
  lib: { build: 'echo from lib' },
  app: { needs: ['lib'], build: 'echo from app; sleep 1', install: installScript() },
  endless: { build: 'echo begun; sleep 1000' },
};

/** In every scene, the API prints nothing, leaves the process alone, and lets it end by itself. */
async function play(scene, runner, projects = PROJECTS) {
  const [workspace, report] = [new Workspace(projects), join(tempFolder(), 'report.json')];
  const program = join(REPOSITORY, 'test/support/api-program.mjs');
  expect(await workspace.run([scene, runner, report], { program })).toEqual({ status: 0, stdout: '', stderr: '' });
  const { seen, ...traces } = JSON.parse(readFileSync(report, 'utf8'));
  expect(traces).toEqual({ handlers: [], exitCode: null });
  expect(readdirSync(join(workspace.home, 'scratch'))).toEqual([]);
  return seen;
}

test('a build tells its events in order, and resolves to its packages', async () => {
  const { result, events } = await play('events', 'local');
  expect(events.filter(([, project]) => project === 'lib' || !project)).toEqual([
    ['planned', null, null],
    ['step-started', 'lib', null],
    ['step-output', 'lib', 'from lib\n'],
    ['step-finished', 'lib', null],
  ]);
  expect(result).toMatchObject({ ok: true, exitCode: 0, runner: 'local', packages: [{ name: 'app' }] });
  expect(existsSync(result.packages[0].path)).toBe(true);
  expect(result.steps.map(({ needs }) => needs)).toEqual([[], [result.steps[0].key], [result.steps[1].key]]);
});

test('a build that fails resolves, with the line at fault', async () => {
  const { result } = await play('events', 'local', { app: { build: 'true\nexit 3' } });
  const failure = { project: 'app', line: 2, severity: 'error' };
  expect(result).toMatchObject({
    ok: false,
    exitCode: 1,
    steps: [{ status: 'failed', failure }],
    diagnostics: [failure],
  });
});

test.each(RUNNERS)(
  'builds run side by side in one process on %s, and cancelling one spares the others',
  async (runner) => {
    const [cancelled, ...others] = await play('twoAtOnce', runner);
    expect(cancelled).toMatchObject({ ok: false, exitCode: 130, steps: [{ status: 'cancelled' }] });
    expect(others).toMatchObject([{ ok: true }, { ok: true }]);
    expect(new Set([cancelled, ...others].map(({ log }) => log)).size).toBe(3);
    expect(others.flatMap(({ steps }) => steps).filter(({ status }) => status === 'built')).toHaveLength(3);
  },
);

test("a listener's exception stops the build, and comes back to its caller", async () => {
  expect(await play('throwingListener', 'local')).toBe('mine');
});

test('one workspace serves many wide builds, sees edits, and leaks no file', async () => {
  const names = [...Array(16).keys()].map((index) => `p${index}`);
  const projects = {
    ...Object.fromEntries(names.map((name) => [name, { build: 'sleep 1' }])),
    wide: { needs: names, build: 'true' },
  };
  expect(await play('again', 'local', projects)).toEqual({
    first: Array(17).fill('built'),
    leaked: 0,
    afterEdit: ['cached', 'built'],
  });
});
