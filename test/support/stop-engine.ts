import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { asRoot } from './start-engine';

export default async function stopEngine() {
  const folder = process.env.TEST_FOLDER;
  const pidFile = join(folder, 'dockerd.pid');
  const run = (...words) => {
    const [program, ...args] = [...(process.env.TEST_DOCKER_HOST ? asRoot : []), ...words];
    spawnSync(program, args);
  };
  if (existsSync(pidFile)) {
    run('kill', readFileSync(pidFile, 'utf8').trim());
    for (let tries = 0; existsSync(pidFile) && tries < 200; tries++) await sleep(100);
  }
  run('rm', '-rf', '--one-file-system', folder);
}
