import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { DROP_INS } from '../../src/scaffold/drop-in-names';
import { bareCopy, expectMainJobFrom, installCommand, runAt } from '../support/installing';
import { output, tempFolder, writeFiles } from '../support/workspace';

const address = `git+file://${bareCopy()}`;

test('a git address installs into a project', () => {
  const project = join(tempFolder(), 'my tööls');
  writeFiles(project, { 'package.json': '{}' });
  expectMainJobFrom(join(project, 'node_modules/.bin'), runAt(project, project, `npm install ${address}`));
});

test("the manual's command installs a git address globally, with the paths that users were given", () => {
  const home = join(tempFolder(), 'my höme');
  writeFiles(home, { '.profile': '' });
  const result = runAt(home, home, `npm_config_prefix=~/.local ${installCommand(1).replace(/git\+\S+/, address)}`);
  expectMainJobFrom(join(home, '.local/bin'), result);
  const installed = join(home, '.local/lib/node_modules/synobuild');
  expect(readdirSync(join(home, '.local/bin')).sort()).toEqual([...DROP_INS, 'synobuild']);
  expect(JSON.parse(readFileSync(join(installed, 'schema/synobuild.schema.json'), 'utf8')).title).toBe(
    'synobuild.yaml',
  );
  expect(output(join(installed, 'bin/synobuild'), '--version')).toMatch(/^\d+\.\d+/);
});

test("the manual's command packs and installs a fresh clone, which may then go", () => {
  const [home, clone] = [join(tempFolder(), 'my höme'), join(tempFolder(), 'my clöne')];
  output('git', 'clone', '--quiet', bareCopy(), clone);
  const result = runAt(home, clone, installCommand(0));
  output('rm', '-rf', clone);
  expectMainJobFrom(join(home, '.local/bin'), result);
});
