import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, utimesSync } from 'node:fs';
import { RunLog } from '../../../src/run/records/run-log';
import { ownerMark } from '../../../src/store/owner';
import { Store } from '../../../src/store/store';
import { tempFolder } from '../../support/workspace';

const run = (store) => RunLog.during(store, [], async ({ folder }) => folder);
const runMany = async (store) => {
  for (let left = 55; left > 0; left--) await run(store);
};

test('the logs of a run stay while it goes on, and count as new when it ends', async () => {
  const store = new Store(tempFolder());
  const folder = await RunLog.during(store, [], async (log) => {
    utimesSync(log.folder, 1, 1);
    await runMany(store);
    return log.folder;
  });
  await run(store);
  expect(existsSync(folder)).toBe(true);
  await runMany(store);
  expect([existsSync(folder), readdirSync(store.path('logs')).length]).toEqual([false, 51]);
});

test('the logs of a run that was killed are pruned', async () => {
  const store = new Store(tempFolder());
  const folder = store.folder('logs', 'killed');
  utimesSync(folder, 1, 1);
  store.writeJson(['scratch', `${ownerMark().replace(/\d+$/, spawnSync('true').pid)}-x-lease.json`], ['killed']);
  await runMany(store);
  expect(existsSync(folder)).toBe(false);
});
