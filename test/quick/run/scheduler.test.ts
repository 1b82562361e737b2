import { runSchedule } from '../../../src/run/scheduler';

const settle = () => new Promise((resolve) => setTimeout(resolve, 5));

/** Steps that end only when the test says so. */
async function puppets(needsOf, options = {}) {
  const steps = {};
  for (const [name, needs] of Object.entries(needsOf)) steps[name] = { name, needs: needs.map((need) => steps[need]) };
  const running = new Map();
  const statuses = {};
  const stop = new AbortController();
  const done = runSchedule({
    steps: Object.values(steps),
    concurrency: 8,
    keepGoing: false,
    signal: stop.signal,
    onOutcome: ({ step, status }) => (statuses[step.name] = status),
    run: (step, signal) =>
      new Promise((resolve, reject) => {
        running.set(step.name, (status) => (status instanceof Error ? reject(status) : resolve({ step, status })));
        signal.addEventListener('abort', () => reject(signal.reason));
      }),
    ...options,
  }).then(
    () => statuses,
    (thrown) => ({ thrown: thrown.message, ...statuses }),
  );
  while (running.size === 0) await settle();
  const end = async (name, status = 'built') => {
    running.get(name)(status);
    running.delete(name);
    await settle();
  };
  return { running: () => [...running.keys()], end, done, stop };
}

test('a step starts as soon as its own needs are done', async () => {
  const { running, end, done } = await puppets({ slow: [], quick: [], early: ['quick'], late: ['slow', 'early'] });
  expect(running()).toEqual(['quick', 'slow']);
  await end('quick');
  expect(running()).toEqual(['slow', 'early']);
  await end('early');
  expect(running()).toEqual(['slow']);
  await end('slow');
  await end('late');
  expect(Object.values(await done)).toEqual(['built', 'built', 'built', 'built']);
});

test('after a failure, running steps finish, dependents are blocked and nothing new starts', async () => {
  const { running, end, done } = await puppets(
    { bad: [], busy: [], queued: [], user: ['bad'], top: ['user'] },
    { concurrency: 2 },
  );
  expect(running()).toEqual(['bad', 'busy']);
  await end('bad', 'failed');
  expect(running()).toEqual(['busy']);
  await end('busy');
  expect(await done).toEqual({ bad: 'failed', busy: 'built', queued: 'cancelled', user: 'blocked', top: 'blocked' });
});

test('keepGoing lets the rest finish', async () => {
  const { end, done } = await puppets(
    { bad: [], other: [], user: ['bad', 'other'] },
    { concurrency: 1, keepGoing: true },
  );
  await end('bad', 'failed');
  await end('other');
  expect(await done).toEqual({ bad: 'failed', other: 'built', user: 'blocked' });
});

test('a fault of the machine stops the running steps and is thrown', async () => {
  const { end, done } = await puppets({ a: [], b: [], c: [] }, { concurrency: 2, keepGoing: true });
  await end('a', new Error('engine gone'));
  expect(await done).toEqual({ thrown: 'engine gone', a: 'cancelled', b: 'cancelled', c: 'cancelled' });
});

test('the step on the longest path starts first', async () => {
  const seconds = { quick: 1, medium: 5, head: 1, tail: 9 };
  const options = { concurrency: 1, secondsOf: ({ name }) => seconds[name] };
  const { running, end, done } = await puppets({ quick: [], medium: [], head: [], tail: ['head'] }, options);
  for (const name of ['head', 'tail', 'medium', 'quick']) {
    expect(running()).toEqual([name]);
    await end(name);
  }
  await done;
});
