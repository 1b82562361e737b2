import { createHash, randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { logOf, RUNNERS, statuses, Workspace, writeFiles, X64 } from '../../support/workspace';

const sha256Of = (bytes) => createHash('sha256').update(bytes).digest('hex');
const codes = ({ diagnostics }) => diagnostics.map(({ code }) => code);

/** Serves bytes that no store has seen. Its first answer stops halfway. */
async function serving(work) {
  const [bytes, ranges] = [randomBytes(200_000), []];
  const server = createServer(({ url, headers }, response) => {
    if (url === '/gone') return response.writeHead(404).end();
    const start = Number(/\d+/.exec(headers.range ?? '0')[0]);
    const range = start > 0 && { 'content-range': `bytes ${start}-${bytes.length - 1}/${bytes.length}` };
    response.writeHead(start > 0 ? 206 : 200, { etag: '"a"', 'content-length': bytes.length - start, ...range });
    if (ranges.push(start) > 1 || url === '/whole') return response.end(bytes.subarray(start));
    response.write(bytes.subarray(0, 100_000), () => setTimeout(() => response.destroy(), 100));
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  await work({ address: `http://127.0.0.1:${server.address().port}`, sha256: sha256Of(bytes), ranges }).finally(() =>
    server.close(),
  );
}

function setDownloads(workspace, ...lines) {
  writeFiles(workspace.root, {
    'synobuild.yaml': `projects:\n  lib:\n    downloads:\n${lines.map((line) => `      - ${line}\n`).join('')}`,
  });
  return workspace;
}

test.each(RUNNERS)('a download resumes, is told its hash, and is fetched once, on the %s runner', (runner) =>
  serving(async ({ address, sha256, ranges }) => {
    const build = 'sha256sum "/source/lib/third party/a.tar"';
    const workspace = new Workspace({ lib: { build }, app: { build, needs: ['lib'] } }, runner);
    setDownloads(workspace, `{ url: "${address}/a.tar?x=1", to: third party/ }`);
    expect(await workspace.build([...X64, 'app'])).toMatchObject({
      status: 2,
      diagnostics: [{ code: 'download-hash', line: 4, hint: expect.stringContaining(`sha256: ${sha256}`) }],
    });

    setDownloads(workspace, `{ url: "${address}/a.tar?x=1", to: third party/, sha256: ${sha256} }`);
    const result = await workspace.built([...X64, 'app']);
    expect(['lib', 'app'].map((name) => logOf(result, name).slice(0, 64))).toEqual([sha256, sha256]);
    expect([ranges, codes(result)]).toEqual([[0, 100_000], []]);

    setDownloads(workspace, `{ url: "${address}/gone", to: third party/a.tar, sha256: ${sha256} }`);
    expect(statuses(await workspace.built([...X64, 'app']))).toEqual({ 'lib:build': 'cached', 'app:build': 'cached' });
    await workspace.built([...X64, '--offline', 'lib']);
  }),
);

test('a wrong hash, a missing file and a taken place are each refused at their line', () =>
  serving(async ({ address, sha256 }) => {
    const workspace = new Workspace({ lib: { build: 'true', own: '' } });
    const other = sha256Of(sha256);
    for (const [line, code, message] of [
      [`{ url: ${address}/whole, sha256: ${other} }`, 'download-hash', sha256],
      [`{ url: ${address}/gone, sha256: ${other} }`, 'download-not-found', '404'],
      [`{ url: ${address}/own, sha256: ${other} }`, 'download-place', 'already has own'],
      [`{ url: ${address}/a, to: own/a }`, 'download-place', 'already has own'],
      [`{ url: ${address}/a, to: ../a }`, 'bad-setting', "project's folder"],
      [`{ url: ${address}/ }`, 'bad-setting', "project's folder"],
      ['{ url: "file:///etc/passwd" }', 'bad-setting', 'http'],
      ['{ url: nothing }', 'bad-setting', 'http'],
    ]) {
      expect(await setDownloads(workspace, line).build([...X64, 'lib'])).toMatchObject({
        status: 2,
        diagnostics: [{ code, line: 4, message: expect.stringContaining(message) }],
      });
    }
  }));

test('a step that used the network says so, also when it is cached', () =>
  serving(async ({ address }) => {
    const workspace = new Workspace({ app: { build: `curl -s ${address}/whole >/dev/null` } });
    for (const status of ['built', 'cached']) {
      const result = await workspace.built([...X64, '--strict', 'app']);
      expect([statuses(result), codes(result)]).toEqual([{ 'app:build': status }, ['used-network']]);
    }
  }));

test.each(RUNNERS)('talking to itself is not the network, but another address is, on the %s runner', async (runner) => {
  const talk = 'import socket\ns = socket.create_server(("127.0.0.1", 0))\nsocket.create_connection(s.getsockname())\n';
  // Connecting a datagram socket sends nothing.
  const aim = 'import socket\nsocket.socket(type=socket.SOCK_DGRAM).connect_ex(("127.0.0.1", 9))\n';
  const workspace = new Workspace(
    { own: { 'a.py': talk, build: 'python3 a.py' }, out: { 'a.py': aim, build: 'python3 a.py' } },
    runner,
  );
  const { diagnostics } = await workspace.built([...X64, 'own', 'out']);
  expect(diagnostics).toMatchObject([{ code: 'used-network', file: workspace.path('source/out/SynoBuildConf/build') }]);
});
