import { makeSpk, script } from '../../support/spk';
import { RUNNERS, Workspace } from '../../support/workspace';

const rehearse = async (changes, args = [], runner = 'local') =>
  new Workspace().json(['rehearse', '--runner', runner, '--settle', '0', ...args, await makeSpk(changes)]);
const told = ({ status, diagnostics }) =>
  [status, ...diagnostics.map(({ severity, code }) => `${severity} ${code}`)].join(', ');
const service = ({
  start = 'sleep 600 &\necho $! > /tmp/pid',
  stop = 'kill $(cat /tmp/pid); rm /tmp/pid',
  status = 'kill -0 $(cat /tmp/pid) || exit 3',
}) => ({
  'scripts/start-stop-status': script(`case $1 in\nstart) ${start} ;;\nstop) ${stop} ;;\nstatus) ${status} ;;\nesac`),
});
const SHOWS = (text) => script(`echo "${text}" > $SYNOPKG_TEMP_LOGFILE`);

test("an upgrade runs each version's scripts in DSM's order", async () => {
  const scriptsOf = (who) => {
    const names = ['inst', 'uninst', 'upgrade'].flatMap((name) => [`pre${name}`, `post${name}`]);
    return Object.fromEntries(
      names.map((name) => [
        `scripts/${name}`,
        SHOWS(
          `${who} ${name} $SYNOPKG_PKG_STATUS $SYNOPKG_OLD_PKGVER $SYNOPKG_PKGVER $(ls $SYNOPKG_PKGDEST 2>/dev/null)`,
        ),
      ]),
    );
  };
  const old = await makeSpk({ ...scriptsOf('old'), payload: { one: '' } });
  const result = await rehearse({ ...scriptsOf('new'), info: { version: '2.0-2' }, payload: { two: '' } }, [
    '--upgrade-from',
    old,
  ]);
  expect(told(result)).toBe('0');
  expect(
    result.actions
      .filter(({ stage, message }) => stage === 'upgrade' && message)
      .map(({ message }) => message.trim().replace(' UPGRADE 1.0-1 2.0-2', '')),
  ).toEqual([
    ...['new preupgrade one', 'old preuninst one', 'old postuninst'],
    ...['new preinst', 'new postinst two', 'new postupgrade two'],
  ]);
});

test("scripts get a wizard's defaults, also from a script, and --set beats them", async () => {
  const wizard =
    '[{"items":[{"type":"textfield","subitems":[{"key":"a","defaultValue":"x $(y)"},{"key":"b"}]},{"type":"multiselect","subitems":[{"key":"c"}]}]}]';
  for (const files of [
    { 'WIZARD_UIFILES/install_uifile': wizard },
    { 'WIZARD_UIFILES/install_uifile.sh': script(`echo '${wizard}' > $SYNOPKG_TEMP_LOGFILE`) },
  ]) {
    const { actions } = await rehearse({ ...files, 'scripts/postinst': SHOWS('$a,$b,$c') }, ['--set', 'b=mine']);
    expect(actions.find(({ action }) => action === 'postinst').message).toBe('x $(y),mine,false\n');
  }
});

describe.each(RUNNERS)('on the %s runner', (runner) => {
  test.each([
    ['7.0', '1, error script-failed', 'app'],
    ['6.2', '0', 'root'],
  ])('a script that writes to /etc on DSM %s ends as "%s"', async (dsm, verdict, user) => {
    const result = await rehearse(
      { dsm, ...service({}), 'scripts/preinst': SHOWS('$(id -un)'), 'scripts/postinst': script('touch /etc/app.conf') },
      [],
      runner,
    );
    expect([told(result), result.actions[0].message]).toEqual([verdict, `${user}\n`]);
  });

  test('a service that dies is caught', async () => {
    expect(told(await rehearse(service({ start: 'sleep 0.5 &\necho $! > /tmp/pid' }), ['--settle', '1'], runner))).toBe(
      '1, error service-died',
    );
  });
});

test.each([
  ['0', service({})],
  ['1, error status-code', service({ status: 'exit 0' })],
  ['1, error status-code', service({ status: 'exit 3' })],
  ['0, warning status-code', service({ status: 'kill -0 $(cat /tmp/pid)' })],
  ['1, error service-stays', service({ stop: 'true' })],
  ['0, warning port-closed', { ...service({}), info: { adminport: '8080' } }],
  ['1, error script-hangs', { 'scripts/postinst': script('sleep 600') }],
  [
    '1, error data-lost',
    { 'scripts/postinst': script('[ $SYNOPKG_PKG_STATUS = UPGRADE ] || echo a > $SYNOPKG_PKGDEST/db') },
  ],
  ['1, error data-lost', { 'scripts/postuninst': script('rm -rf $SYNOPKG_PKGVAR/*') }],
  ['0, warning data-replaced', { 'scripts/postinst': script('echo a > $SYNOPKG_PKGVAR/settings') }],
  [
    '0',
    {
      'scripts/postinst': script('echo a > $SYNOPKG_PKGDEST/db'),
      'scripts/preupgrade': script('cp $SYNOPKG_PKGDEST/db $SYNOPKG_TEMP_UPGRADE_FOLDER'),
      'scripts/postupgrade': script('cp $SYNOPKG_TEMP_UPGRADE_FOLDER/db $SYNOPKG_PKGDEST'),
    },
  ],
])('case %# ends as "%s"', async (verdict, changes) => {
  expect(told(await rehearse(changes, ['--timeout', '3']))).toBe(verdict);
});

describe('the data-share worker', () => {
  const shares = [
    { name: '{{folder}}', permission: { rw: ['app'] } },
    { name: 'music', permission: { ro: ['app'], rw: ['admin'] } },
  ];
  const files = {
    'conf/privilege': '{"defaults":{"run-as":"package"}}',
    'conf/resource': JSON.stringify({ 'data-share': { shares } }),
    'WIZARD_UIFILES/install_uifile':
      '[{"items":[{"type":"textfield","subitems":[{"key":"folder","defaultValue":"films"}]}]}]',
    'scripts/preuninst': script(`{
      find /var/packages/app -path '*/shares/*' -printf 'link %l\\n' | sort
      for share in /volume1/[a-z]*; do touch "$share/file" 2>/dev/null && echo "rw $share" || echo "ro $share"; done
    } > $SYNOPKG_TEMP_LOGFILE`),
  };

  test.each([
    ['6.2', 'local', [], 'rw /volume1/films\nro /volume1/music\n'],
    [
      '7.0',
      RUNNERS.at(-1),
      ['--set', 'folder=my & your'],
      'link /volume1/music\nlink /volume1/my & your\nro /volume1/music\nrw /volume1/my & your\n',
    ],
  ])('makes shares on DSM %s that outlast an upgrade, on the %s runner', async (dsm, runner, args, seen) => {
    const result = await rehearse({ dsm, ...files, ...service({}) }, args, runner);
    expect([told(result), result.actions.findLast(({ action }) => action === 'preuninst').message]).toEqual([
      '0',
      seen,
    ]);
  });
});
