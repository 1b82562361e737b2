import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { makeSpk } from '../../support/spk';
import { listen } from '../../support/toolkit-server';
import { installScript, output, tempFolder, Workspace, writeFiles, X64 } from '../../support/workspace';

const PASSPHRASE = 'correct horse';
const [maker, stamper] = [tempFolder(), tempFolder()];
const gpg = (home, args, input) =>
  execFileSync(
    'gpg',
    [
      '--homedir',
      home,
      '--batch',
      '--pinentry-mode',
      'loopback',
      '--passphrase',
      home === maker ? PASSPHRASE : '',
      ...args,
    ],
    { input, stdio: 'pipe' },
  );
const workspace = new Workspace({ app: { install: installScript() } });
let server, url, secretKey, troubles;

beforeAll(async () => {
  for (const [home, name] of [
    [maker, 'Maker'],
    [stamper, 'Stamper'],
  ]) {
    gpg(home, ['--quick-generate-key', name, 'rsa2048', 'sign']);
    writeFileSync(join(home, 'public.asc'), gpg(home, ['--armor', '--export']));
  }
  secretKey = gpg(maker, ['--armor', '--export-secret-keys']).toString();
  server = createServer(async (request, response) => {
    const form = await new Response(await buffer(request), { headers: request.headers }).formData();
    const trouble = troubles.shift();
    if (trouble) trouble(response);
    else response.end(gpg(stamper, ['--armor', '--sign'], await form.get('file').text()));
  });
  url = await listen(server);
  writeFiles(workspace.root, { 'synobuild.yaml': `timestampServer: ${url}\n` });
});
beforeEach(() => (troubles = []));
afterAll(() => {
  server.closeAllConnections();
  server.close();
  for (const home of [maker, stamper]) spawnSync('gpgconf', ['--homedir', home, '--kill', 'all']);
});

const withKey = (changes = {}) => ({
  env: { SYNOBUILD_SIGNING_KEY: secretKey, SYNOBUILD_SIGNING_PASSPHRASE: PASSPHRASE, ...changes },
});
const verify = (file, ...homes) =>
  workspace.json(['verify', file, ...homes.flatMap((home) => ['--key', join(home, 'public.asc')])]);

/** Throws unless GnuPG accepts both the timestamp and the signature. */
function checkWithGpg(file) {
  const member = (name) => execFileSync('tar', ['-xOf', file, name]);
  const names = output('tar', '-tf', file)
    .split('\n')
    .filter((name) => /[^/]$/.test(name) && name !== 'syno_signature.asc');
  const signature = join(tempFolder(), 'signature.asc');
  writeFileSync(signature, gpg(stamper, ['--decrypt'], member('syno_signature.asc')));
  gpg(maker, ['--verify', signature, '-'], Buffer.concat(names.sort().map(member)));
}

test.each([
  [
    'a folder of GnuPG',
    () => ['--keydir', maker, '--keyfpr', /fpr:+\w{32}(\w{8})/.exec(gpg(maker, ['--with-colons', '-K']))[1]],
  ],
  ['an exported key', () => []],
])('a signature from %s holds for GnuPG and for verify', async (_, args) => {
  const file = await makeSpk({ dsm: '6.2' });
  for (let round = 0; round < 2; round++)
    expect(await workspace.json(['sign', ...args(), file], withKey())).toMatchObject({ status: 0 });
  checkWithGpg(file);
  expect(await verify(file, maker, stamper)).toMatchObject({
    status: 0,
    signer: { name: 'Maker' },
    timestamp: { checked: true },
    diagnostics: [],
  });
  expect(await workspace.json(['verify', file, '--keydir', maker])).toMatchObject({
    status: 0,
    timestamp: { checked: false },
  });
  expect(await verify(file, stamper)).toMatchObject({ status: 1, diagnostics: [{ code: 'unknown-key' }] });
  writeFileSync(file, readFileSync(file, 'latin1').replace('exit 0', 'exit 1'), 'latin1');
  expect(await verify(file, maker)).toMatchObject({ status: 1, diagnostics: [{ code: 'bad-signature' }] });
});

test('a silent or busy server is asked again, and one that stays wrong changes nothing', async () => {
  const file = await makeSpk({ dsm: '5.1' });
  const before = readFileSync(file);
  troubles = Array(3).fill((response) => response.end('<html>Sign in</html>'));
  expect(await workspace.json(['sign', file], withKey())).toMatchObject({
    status: 3,
    diagnostics: [{ code: 'timestamp' }],
  });
  expect(readFileSync(file)).toEqual(before);
  troubles = [() => undefined, (response) => response.writeHead(503).end()];
  expect((await workspace.json(['sign', '--timestamp-timeout', '3', file], withKey())).status).toBe(0);
  checkWithGpg(file);
});

test('DSM 7 takes no signature', async () => {
  expect(await workspace.json(['sign', await makeSpk()], withKey())).toMatchObject({
    status: 2,
    diagnostics: [{ code: 'no-signature' }],
  });
});

test('--sign signs what a build collects, and the key reaches no container or log', async () => {
  workspace.project('app', { build: 'env; cat /proc/1/environ /.synobuild/exported; true' });
  const wrong = await workspace.build([...X64, '--sign', 'app'], withKey({ SYNOBUILD_SIGNING_PASSPHRASE: 'wrong' }));
  expect([wrong.status, existsSync(join(workspace.home, 'steps'))]).toEqual([2, false]);

  const { packages, diagnostics } = await workspace.built(
    ['-p', 'avoton', '-v', '6.2,7.2', '--sign', 'app'],
    withKey(),
  );
  checkWithGpg(packages[0].path);
  expect(output('sha256sum', packages[0].path)).toContain(packages[0].sha256);
  expect(diagnostics).toMatchObject([{ code: 'no-signature' }]);
  const folders = ['steps', 'logs'].map((name) => join(workspace.home, name));
  expect(spawnSync('grep', ['-rlE', `${PASSPHRASE}|PRIVATE KEY`, ...folders], { encoding: 'utf8' })).toMatchObject({
    status: 1,
    stdout: '',
  });
});

test('a key that a container would get is refused', async () => {
  expect((await workspace.build([...X64, '-E', 'SYNOBUILD_SIGNING_KEY', 'app'], withKey())).status).toBe(2);
  const exposed = new Workspace({ app: { install: installScript(), 'key.asc': secretKey } });
  const options = withKey({ SYNOBUILD_SIGNING_KEY: exposed.path('source/app/key.asc') });
  expect(await exposed.build([...X64, '--sign', '--timestamp-server', url, 'app'], options)).toMatchObject({
    status: 2,
    diagnostics: [{ code: 'signing-key' }],
  });
});
