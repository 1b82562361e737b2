import { spawnSync } from 'node:child_process';
import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { REPOSITORY, tempFolder } from './workspace';

export const STAND_INS = join(REPOSITORY, '.cache', 'stand-ins');

/** Where it does not, the stand-in for DSM 5 is a 64-bit root that compiles 32-bit code. */
export const KERNEL_RUNS_32_BITS = spawnSync('/usr/i686-linux-gnu/lib/ld-linux.so.2', ['--version']).status === 0;

/** A store with nothing deployed. All of these share their parts, so a run of the tests unpacks each stand-in once. */
export function standInStore() {
  const home = tempFolder();
  for (const name of ['parts', 'locks']) {
    const shared = join(process.env.TEST_FOLDER, 'stand-ins', name);
    mkdirSync(shared, { recursive: true });
    symlinkSync(shared, join(home, name));
  }
  return home;
}
