import { readFileSync } from 'node:fs';
import { openWorkspace } from '../../../src/api';
import { PROVIDERS } from '../../../src/providers';
import { greeter } from '../../support/greeter-provider';
import { Workspace, writeFiles } from '../../support/workspace';

// Its one line in the list.
PROVIDERS.push(greeter);

async function build(settings, platform = 'x64') {
  const workspace = new Workspace({ app: { build: 'echo "${GREETING:?nobody greets} $(cat /opt/greeter/whom)"' } });
  writeFiles(workspace.root, { 'synobuild.yaml': settings });
  const opened = await openWorkspace(workspace.root, { store: workspace.home });
  return opened.build({ projects: ['app'], platforms: [platform], dsm: ['5.0'], runner: 'local' });
}

const GREETED = 'projects: { app: { greeting: hello } }';

test('it sets a variable and adds a file', async () => {
  const { ok, steps } = await build(GREETED);
  expect([ok, readFileSync(steps[0].log, 'utf8')]).toEqual([true, 'hello world\n']);
});

test('it refuses a target', () =>
  expect(build(GREETED, '6281')).rejects.toMatchObject({ diagnostics: [{ message: 'ARMv5 is not greeted' }] }));

test('it explains a failure', async () => {
  expect((await build('')).diagnostics).toMatchObject([{ line: 1, hint: 'Add "greeting: hello" to this project.' }]);
});

test('its setting is checked', () =>
  expect(build('projects: { app: { greeting: two words } }')).rejects.toMatchObject({
    diagnostics: [{ code: 'bad-setting', line: 1, message: expect.stringContaining('expected one word') }],
  }));
