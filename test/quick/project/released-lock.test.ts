import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { loadLock } from '../../../src/project/lock-file';
import { formatLock } from '../../../src/project/lock-format';
import { PROVIDERS } from '../../../src/providers';
import { planRequest } from '../../../src/resolve/plan-request';
import { openWorkspaceSession } from '../../../src/resolve/session';
import { REPOSITORY, tempFolder, writeFiles } from '../../support/workspace';

// a99c088 wrote its synobuild.lock.
const FIXTURE = join(REPOSITORY, 'test/fixtures/released-lock');

test("the release's lock is read whole", async () => {
  expect(formatLock(await loadLock(FIXTURE, PROVIDERS))).toBe(readFileSync(join(FIXTURE, 'synobuild.lock'), 'utf8'));
});

test('it fixes the library, the tool and the compiler', async () => {
  const folder = tempFolder();
  cpSync(FIXTURE, folder, { recursive: true });
  const plan = async () => {
    const session = await openWorkspaceSession({ folder, store: tempFolder() });
    return planRequest(session, { projects: ['app'], platforms: ['avoton'], dsm: ['7.2'] }, { packages: 'none' });
  };
  expect((await plan()).diagnostics).toEqual([]);
  writeFiles(folder, { 'synobuild.lock': 'format: 1\n' });
  expect((await plan()).diagnostics.map(({ message }) => /have (.*),/.exec(message)[1])).toEqual([
    'jq',
    'zlib',
    'Go 1.24',
  ]);
});
