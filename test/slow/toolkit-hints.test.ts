import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { STAND_INS } from '../support/stand-ins';
import { tempFolder, Workspace } from '../support/workspace';

const BUILD = ['--toolchain', 'synology', '-p', 'avoton', '-v', '7.2', '--force', 'app'];

test('the suggested command cures a toolkit that is not deployed, and one that has lost its files', async () => {
  const workspace = Object.assign(new Workspace({ app: { build: '$CC --version' } }), { home: tempFolder() });
  const cure = async (code) => {
    const [diagnostic] = (await workspace.build(BUILD)).diagnostics;
    expect(diagnostic.code).toBe(code);
    const command = /run: synobuild (.*)/i.exec(diagnostic.hint)[1].split(' ');
    expect((await workspace.run([...command, '--runner', 'local', '-t', STAND_INS])).status).toBe(0);
    await workspace.built(BUILD);
  };
  await cure('not-deployed');
  for (const key of readdirSync(join(workspace.home, 'parts')))
    rmSync(join(workspace.home, 'parts', key, 'unpacked', 'files'), { recursive: true });
  await cure('store-entry');
});
