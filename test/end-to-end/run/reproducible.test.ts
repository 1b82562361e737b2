import { spawnSync } from 'node:child_process';
import { chmodSync, copyFileSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { copySeedPart, output, REPOSITORY, RUNNERS, tempFolder, Workspace, X64 } from '../../support/workspace';

const NOBODY = 65534;
const ARGS = [...X64, '--debug-package', 'myproject'];
const digests = ({ packages }) => packages.map(({ sha256 }) => sha256);
const first = Workspace.withExamples();
let expected;

beforeAll(async () => {
  expected = digests(await first.built(ARGS));
  expect(new Set(expected).size).toBe(2);
});

test.each(RUNNERS)('--force gives the same bytes on the %s runner', async (runner) => {
  expect(digests(await Object.assign(first, { runner }).built(['--force', ...ARGS]))).toEqual(expected);
});

test('so do another folder, time zone, locale and umask, and for root also another user', async () => {
  // All that the other user reads is copied, as the checkout and Node may be closed to it.
  const folder = join(tempFolder(), 'a földer');
  mkdirSync(join(folder, 'store', 'parts'), { recursive: true });
  chmodSync(join(folder, '..'), 0o755);
  const shipped = ['bin', 'dist', 'docker', 'src', 'platforms', 'package.json', 'source'];
  output('cp', '-r', ...shipped.map((name) => join(REPOSITORY, name)), folder);
  copyFileSync(process.execPath, join(folder, 'node'));
  const [record] = readdirSync(join(first.home, 'environments'));
  for (const key of JSON.parse(readFileSync(join(first.home, 'environments', record), 'utf8')).parts.slice(0, 2)) {
    await copySeedPart(key, join(folder, 'store'));
  }
  const user = process.getuid() === 0 ? { uid: NOBODY, gid: NOBODY } : {};
  if (user.uid) output('chown', '-R', `${NOBODY}:${NOBODY}`, folder);
  output('chmod', '-R', 'go-rwx', join(folder, 'source'));

  const env = { PATH: '/usr/bin:/bin', SYNOBUILD_HOME: join(folder, 'store'), TZ: 'Asia/Taipei', LANG: 'C.UTF-8' };
  const command = [
    '-c',
    'umask 077; exec "$@"',
    'sh',
    './node',
    'bin/synobuild',
    '--json',
    '--runner',
    'local',
    ...ARGS,
  ];
  const result = JSON.parse(spawnSync('sh', command, { cwd: folder, env, encoding: 'utf8', ...user }).stdout);
  expect([result.diagnostics, digests(result)]).toEqual([[], expected]);
});
