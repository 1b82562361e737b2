import { chmodSync, mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { canBeRoot, startEngine } from '../../tools/engine/engine.cjs';

/** Makes the folder that all tests work in, and starts the one engine that they may talk to. */
export default async function setUp() {
  const folder = mkdtempSync(join(tmpdir(), 'synobuild-test-'));
  chmodSync(folder, 0o755);
  process.env.TEST_FOLDER = folder;
  if (process.env.TEST_WITHOUT_ENGINE) return;
  if (canBeRoot() || process.env.CI) process.env.TEST_DOCKER_HOST = await startEngine(folder);
  else console.warn('\ndockerd needs root and sudo asks for a password, so the docker runner is not tested.');
}
