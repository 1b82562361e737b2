import { createHash, randomBytes } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { createServer, get } from 'node:http';
import { connect } from 'node:net';
import { join } from 'node:path';
import { pipeline } from 'node:stream';
import { makeCertificate } from '../../support/services';
import { listen, ToolkitServer } from '../../support/toolkit-server';
import { output, tempFolder, Workspace, writeFiles } from '../../support/workspace';

const [BASE, ENV, DEV] = ['base_env-7.2.txz', 'ds.avoton-7.2.env.txz', 'ds.avoton-7.2.dev.txz'];
const sha256 = (file) => createHash('sha256').update(readFileSync(file)).digest('hex');
let server, workspace;

/** These hold no toolkit, which matters only once all three are unpacked. */
function writeTarball(name) {
  const content = tempFolder();
  writeFiles(content, { [name]: randomBytes(300_000) });
  output('tar', '-cJf', join(server.folder, name), '-C', content, '.');
}

const deploy = (args = [], env = {}) =>
  workspace.json(['env', 'deploy', '--toolchain', 'synology', '-p', 'avoton', '-v', '7.2', ...args], {
    env: { ...server.env, ...env },
  });
const download = (args = [], env = {}) => deploy(['--download-only', ...args], env);
const listed = (folder) => (existsSync(join(workspace.home, folder)) ? readdirSync(join(workspace.home, folder)) : []);

beforeEach(async () => {
  server = await new ToolkitServer(tempFolder()).start();
  [BASE, ENV, DEV].forEach(writeTarball);
  workspace = new Workspace({ app: { build: 'true' } });
  workspace.home = tempFolder();
});
afterEach(() => server.stop());

test('downloads go through the API, are reported with their digests, and are reused', async () => {
  const { status, tarballs, stderr } = await download(['--download-dir', 'kept']);
  expect(status).toBe(0);
  expect(stderr).toContain(`download of ${BASE}`);
  expect(tarballs).toEqual(
    [BASE, ENV, DEV].map((name) => ({
      name,
      path: workspace.path('kept', name),
      sha256: sha256(join(server.folder, name)),
    })),
  );
  server.requests = [];
  expect((await download(['--download-dir', 'kept', '--offline'])).tarballs).toEqual(tarballs);
  expect(server.requests).toEqual([]);
  expect(listed('environments')).toEqual([]);
});

test('a mirror may hold all files side by side', async () => {
  server.interfere = ({ pathname }, response) => pathname.includes('/7.2/') && response.writeHead(404).end();
  expect((await download(['--mirror', `${server.url}/flat/`])).status).toBe(0);
  expect(server.requests.map(({ path }) => path)).toEqual(
    expect.arrayContaining([`/flat/7.2/base/${BASE}`, `/flat/${BASE}`]),
  );
  expect(server.downloadsOf('api')).toEqual([]);
});

test('a busy server is asked again, and a broken download goes on where it stopped', async () => {
  const whole = readFileSync(join(server.folder, ENV));
  server.interfere = ({ pathname }, response) => {
    const attempt = pathname.endsWith(ENV) && server.downloadsOf(ENV).length;
    if (attempt === 1) return response.writeHead(503).end();
    if (attempt !== 2) return false;
    const etag = `"${whole.length}-${statSync(join(server.folder, ENV)).mtimeMs}"`;
    response.writeHead(200, { etag, 'content-length': whole.length }).write(whole.subarray(0, 100_000));
    return setTimeout(() => response.destroy(), 500);
  };
  expect((await download()).tarballs[1].sha256).toBe(sha256(join(server.folder, ENV)));
  expect(server.downloadsOf(ENV).map(({ range }) => range)).toEqual([undefined, undefined, 'bytes=100000-']);
});

test('a part of an older issue of the file is not continued', async () => {
  writeFiles(workspace.home, { [`downloads/${ENV}.partial`]: 'older bytes', [`downloads/${ENV}.tag`]: '"older"' });
  expect((await download()).tarballs[1].sha256).toBe(sha256(join(server.folder, ENV)));
});

test('http_proxy and no_proxy are obeyed', async () => {
  const passed = [];
  const proxy = createServer((request, response) => {
    passed.push(request.url);
    get(request.url, (answer) => answer.pipe(response.writeHead(answer.statusCode, answer.headers)));
  });
  const http_proxy = await listen(proxy);
  try {
    expect((await download([], { http_proxy, no_proxy: '127.0.0.1' })).status).toBe(0);
    expect(passed).toEqual([]);
    expect((await download(['--update'], { http_proxy })).status).toBe(0);
    expect(passed).toContain(`${server.url}/7.2/avoton/${DEV}`);
  } finally {
    proxy.close();
  }
});

describe('over TLS', () => {
  let certificate, trusting;

  beforeAll(() => {
    certificate = makeCertificate();
    trusting = { NODE_EXTRA_CA_CERTS: certificate.paths.cert };
  });
  beforeEach(async () => {
    await server.stop();
    server = await new ToolkitServer(server.folder, certificate).start();
  });

  test('a server is trusted only with its authority in NODE_EXTRA_CA_CERTS', async () => {
    let connections = 0;
    server.server.on('connection', () => connections++);
    expect(await download([], {})).toMatchObject({
      status: 3,
      diagnostics: [{ hint: expect.stringContaining('NODE_EXTRA_CA_CERTS') }],
    });
    expect([connections, server.requests]).toEqual([1, []]);
    expect((await download([], trusting)).tarballs[2].sha256).toBe(sha256(join(server.folder, DEV)));
  });

  test('https_proxy gets its password, and tunnels to a host that only it knows', async () => {
    const tunnels = new Set();
    const proxy = createServer().on('connect', ({ url, headers }, client) => {
      tunnels.add(`${url} ${atob(headers['proxy-authorization'].split(' ')[1])}`);
      client.write('HTTP/1.1 200 OK\r\n\r\n');
      pipeline(client, connect(server.server.address().port, '127.0.0.1'), client, () => undefined);
    });
    const https_proxy = (await listen(proxy)).replace('//', '//me:p%40ss@');
    try {
      // The certificate's name is "test".
      const { tarballs } = await download(['--mirror', 'https://test'], { ...trusting, https_proxy });
      expect([[...tunnels], tarballs[2].sha256]).toEqual([['test:443 me:p@ss'], sha256(join(server.folder, DEV))]);
      const byAddress = await download(['--mirror', 'https://127.0.0.1:1'], { ...trusting, https_proxy });
      expect(byAddress.diagnostics).toEqual([]);
    } finally {
      proxy.close();
    }
  });
});

const answering =
  (end, body, status = 200) =>
  () => {
    server.interfere = ({ pathname }, response) => pathname.endsWith(end) && response.writeHead(status).end(body);
  };
const changing = (change) => () =>
  writeFileSync(join(server.folder, DEV), change(readFileSync(join(server.folder, DEV))));

test.each([
  ['an empty fileList', answering('/api', '{"fileList":[]}'), /lists no files for base on DSM 7.2/],
  ['an HTML page from the API', answering('/api', '<html>Sign in</html>'), /answers with an HTML page/],
  ['a 404', answering(DEV, '', 404), /dev.txz answers 404/],
  ['an HTML page for a tarball', answering(DEV, '<!DOCTYPE html><p>Sorry'), /is an HTML page/],
  ['a cut file', changing((bytes) => bytes.subarray(0, -20)), /dev.txz is cut short or damaged/],
  ['a damaged file', changing((bytes) => bytes.fill(7, 5000, 5010)), /dev.txz is cut short or damaged/],
])('%s gets a clear error and leaves nothing', async (_, cause, message) => {
  cause();
  expect(await deploy()).toMatchObject({
    status: 3,
    diagnostics: [{ message: expect.stringMatching(message), hint: expect.any(String) }],
  });
  expect([...listed('environments'), ...listed('parts'), ...listed('scratch')]).toEqual([]);
  expect(listed('downloads')).not.toContain(DEV);
});

test('a folder is only read, even when its files are no toolkit', async () => {
  const state = () => readdirSync(server.folder).map((name) => [name, statSync(join(server.folder, name)).mtimeMs]);
  const before = state();
  expect(await deploy(['-t', server.folder])).toMatchObject({
    status: 2,
    diagnostics: [{ code: 'bad-toolkit', message: expect.stringContaining('/bin/bash and /PkgVersion') }],
  });
  expect(state()).toEqual(before);
  expect([...server.requests, ...listed('parts')]).toEqual([]);
});

test('a re-issued file is reported, and taken only when asked', async () => {
  const fromFolder = (...args) => download(['-t', server.folder, ...args]);
  await fromFolder();
  writeTarball(DEV);
  const message = expect.stringContaining(`is now ${sha256(join(server.folder, DEV))}`);
  expect(await fromFolder()).toMatchObject({ status: 3, diagnostics: [{ code: 'toolkit-changed', message }] });
  expect(await fromFolder('--update')).toMatchObject({ status: 0, diagnostics: [{ severity: 'warning', message }] });
  expect(await fromFolder()).toMatchObject({ status: 0, diagnostics: [] });
});

test('a pin holds even with --update', async () => {
  writeFiles(workspace.root, { 'synobuild.yaml': `pins:\n  ${DEV}: ${sha256(join(server.folder, DEV))}\n` });
  expect((await download()).status).toBe(0);
  writeTarball(DEV);
  expect(await download(['--update'])).toMatchObject({
    status: 2,
    diagnostics: [{ code: 'pin-mismatch', file: workspace.path('synobuild.yaml'), line: 2 }],
  });
});
