import { told } from '../../support/rehearsal';
import { outputOf, rehearse, testServiceLayer } from '../../support/service-layer';
import { appWith } from '../../support/spk-yaml';

testServiceLayer('5.2');

test('settings and data cross from DSM 6 to 7, and the uninstall erases them if asked', async () => {
  const workspace = appWith(
    `dsm: [6.2, 7.2]
settings: { a: { default: old }, films: { type: share }, own: { default: "\${var}/own" } }
folders: ["\${settings.films}/new", "\${settings.a}", "\${settings.own}"]
service: { command: 'id -un >>\${var}/runs.log; exec sleep 600', startWait: 1, web: 8123 }
hooks: { after-upgrade: 'rmdir $var/old $var/own; echo $version $SETTING_a $(cat "$var/runs.log")' }
when: [{ dsm: 7, settings: { a: { default: new } }, scripts: { postuninst: postuninst } }]
`,
    {
      postuninst:
        '#!/bin/sh\n"${0%/*}/synobuild" postuninst\n[ $SYNOPKG_PKG_STATUS = UPGRADE ] || find /var/packages/app/*/ -type f ! -path "*/scripts/*" ! -path "*/conf/*" ! -path "*/WIZ*" | wc -l\n',
    },
  );
  const [old, next] = (await workspace.built(['-p', 'avoton', '--lint', 'fail', 'app'])).packages.map(
    ({ path }) => path,
  );
  expect([old, next]).toEqual(
    ['6.2', '7.2'].map((dsm) => workspace.path(`result_spk/app-1.0-1/dsm-${dsm}/app-noarch-dsm${dsm}-1.0-1.spk`)),
  );
  const result = await rehearse(workspace, next, '--upgrade-from', old, '--set', 'erase_data=true');
  expect([told(result), outputOf(result)]).toEqual([
    '0, warning port-closed, warning port-closed',
    '0\n1.0 old sb-app sb-app\n0\n',
  ]);
});

test.each([
  [
    'hooks: { before-install: "false\\necho not reached" }',
    /^preinst exited with 1.*\nThe package's before-install hook has failed.$/,
  ],
  ['service: { command: "echo last words; exit 3" }', /^start exited with 1[^]*last words/],
  ['check: |\n  false\n  true', /^check exited with 1/],
])('a failure in "%s" fails its action', async (lines, message) => {
  const { status, diagnostics } = await rehearse(appWith(`${lines}\n`), '-p', 'avoton', 'app');
  expect([status, diagnostics[0].message]).toEqual([1, expect.stringMatching(message)]);
});
