import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { rehearse, testServiceLayer } from '../support/service-layer';
import { appWith } from '../support/spk-yaml';
import { testTemplates } from '../support/templates';
import { output, REPOSITORY, Workspace } from '../support/workspace';

testServiceLayer('7.2');
testTemplates('6.2', '6281', ['meson', 'rust']);
testTemplates('7.2', 'rtd1296');

test('the examples build for every platform of DSM 5.0, 6.2 and 7.2, and a second run starts no container', async () => {
  const workspace = Workspace.withExamples();
  cpSync(join(REPOSITORY, 'synobuild.yaml'), workspace.path('synobuild.yaml'));
  const { platforms } = await workspace.json(['platforms', '-v', '5.0,6.2,7.2']);
  expect(await workspace.json(['nightly', '--runner', 'local', '--lint', 'fail'])).toMatchObject({
    status: 0,
    diagnostics: [],
  });
  const { cells, packages } = JSON.parse(readFileSync(workspace.path('result_spk/nightly/manifest.json'), 'utf8'));
  expect([cells.length, packages.flatMap((one) => one.platforms).length]).toEqual([platforms.length, platforms.length]);
  const arm = packages.find(({ path }) => path.endsWith('dsm-7.2/myproject-rtd1296-1.0-1.spk'));
  expect(output('sha256sum', workspace.path('result_spk', arm.path))).toContain(arm.sha256);
  expect(arm.inputs).toMatchObject({
    toolchain: { name: 'open' },
    dependencies: [{ project: 'libbar-1.0' }, { project: 'libfoo-1.0' }],
  });
  expect(await workspace.json(['nightly'])).toMatchObject({ status: 0, runner: null });
}, 600_000);

test('a daemon that does not write its pidFile is told so, once', async () => {
  const service = 'service: { command: "sleep 100 &", pidFile: "${var}/app.pid" }';
  const { diagnostics } = await rehearse(appWith(service), '-p', 'avoton', '-v', '7.2', 'app');
  expect(diagnostics[0].message.match(/It has not written \S+app.pid/g)).toHaveLength(1);
});
