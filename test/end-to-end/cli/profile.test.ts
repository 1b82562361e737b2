import { readFileSync } from 'node:fs';
import { Workspace, X64 } from '../../support/workspace';

const projects = {
  slow: { build: 'sleep 0.3', ...Object.fromEntries(Array.from({ length: 30 }, (_, index) => [`f${index}`, ''])) },
  quick: { build: ':' },
  app: { needs: ['slow', 'quick'], build: 'exit 1' },
};

test('--profile writes the steps, their commands, the waits and the critical path, also of a failed run', async () => {
  const workspace = new Workspace(projects);
  expect((await workspace.build([...X64, '-j', '1', '--profile', 'out/trace.json', 'app'])).status).toBe(1);
  const { traceEvents } = JSON.parse(readFileSync(workspace.path('out/trace.json'), 'utf8'));
  const slices = (group) => traceEvents.filter(({ cat }) => cat === group);
  const names = (group) => slices(group).map(({ name }) => name.replace(' build (x64, DSM 5.0)', ''));
  expect(names('Steps')).toEqual(expect.arrayContaining(['slow', 'sleep 0.3', 'quick', 'app']));
  expect(names('Waits')).toContain('quick waits for a free job');
  expect(names('Critical path').filter((name) => /^(slow|quick|app)( waits for a free job)?$/.test(name))).toEqual([
    'quick waits for a free job',
    'quick',
    'app',
  ]);
  const [step, command] = ['slow build (x64, DSM 5.0)', 'sleep 0.3'].map((title) =>
    slices('Steps').find(({ name }) => name === title),
  );
  expect([command.tid, command.ts >= step.ts, command.ts + command.dur <= step.ts + step.dur]).toEqual([
    step.tid,
    true,
    true,
  ]);
  expect(command.args).toMatchObject({ file: '/source/slow/SynoBuildConf/build', line: 1 });
  expect(traceEvents.some(({ ph }) => ph === 'C')).toBe(true);
});

test('a file that cannot be written is refused before anything runs', async () => {
  const result = await new Workspace(projects).build([...X64, '--profile', 'source', 'app']);
  expect(result).toMatchObject({ status: 2, steps: [], diagnostics: [{ code: 'bad-output' }] });
});
