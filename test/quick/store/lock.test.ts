import { spawnSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { withLock } from '../../../src/store/lock';
import { ownerMark } from '../../../src/store/owner';
import { tempFolder } from '../../support/workspace';

test.each([
  ['has died', spawnSync('true').pid, 'taken'],
  ['lives', process.pid, 'waiting'],
])('a lock whose holder %s', async (_, pid, expected) => {
  const [path, stop] = [join(tempFolder(), 'key'), new AbortController()];
  mkdirSync(`${path}.lock`);
  writeFileSync(`${path}.holder`, ownerMark().replace(/\d+$/, pid));
  const waiting = { signal: stop.signal, onWait: () => stop.abort('waiting') };
  expect(await withLock(path, waiting, async () => 'taken').catch((reason) => reason)).toBe(expected);
});
