import { randomBytes } from 'node:crypto';
import { closeSync, openSync, readFileSync, truncateSync, writeFileSync, writeSync } from 'node:fs';
import { get } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { digest, Source } from '../../support/package-source';
import { until } from '../../support/workspace';

async function serving(contents = {}, args = []) {
  const source = new Source();
  const path = await source.put('app.spk', contents);
  const [entry] = await (await source.start(args)).entries();
  return { source, path, entry, bytes: readFileSync(path) };
}

/** More than the sockets' buffers hold, so a download that nobody reads stays under way. */
const large = () => ({ payload: { data: randomBytes(24 << 20) }, compress: (tar) => tar });
const begin = (link, headers = {}) => new Promise((resolve) => get(link, { headers }, resolve));
const QUERY = '?arch=avoton&build=64570';

test('downloads take ranges and ETags, and are never compressed', async () => {
  const { entry, bytes } = await serving();
  const [etag, size] = [`"${digest('sha256', bytes)}"`, bytes.length];
  const got = async (headers, method = 'GET') => {
    const response = await fetch(entry.link, { method, headers, cache: 'force-cache' });
    return [response.status, response.headers.get('content-range'), Buffer.from(await response.arrayBuffer())];
  };
  const [whole, nothing] = [[200, null, bytes], Buffer.alloc(0)];
  expect(await got({ range: 'bytes=5-9' })).toEqual([206, `bytes 5-9/${size}`, bytes.subarray(5, 10)]);
  expect(await got({ range: 'bytes=700-', 'if-range': etag })).toEqual([
    206,
    `bytes 700-${size - 1}/${size}`,
    bytes.subarray(700),
  ]);
  expect((await got({ range: 'bytes=-2000' }))[2]).toEqual(bytes.subarray(-2000));
  expect(await got({ range: `bytes=${size}-` })).toEqual([416, `bytes */${size}`, nothing]);
  for (const range of ['bytes=-99999999', 'bytes=0-1,9-12', 'bytes=x', 'pages=1-2'])
    expect(await got({ range })).toEqual(whole);
  expect(await got({ range: 'bytes=5-9', 'if-range': '"older"' })).toEqual(whole);
  expect(await got({ 'if-none-match': etag })).toEqual([304, null, nothing]);
  expect(await got({ 'if-none-match': '"older"' })).toEqual(whole);
  const { headers } = await fetch(entry.link, { method: 'HEAD', headers: { 'accept-encoding': 'gzip' } });
  expect(['etag', 'content-length', 'content-encoding', 'accept-ranges'].map((name) => headers.get(name))).toEqual([
    etag,
    `${size}`,
    null,
    'bytes',
  ]);
});

test('nothing is served but packages and their icons, and bad requests get a 4xx', async () => {
  const { source, entry } = await serving();
  writeFileSync(source.workspace.path('result_spk', 'notes.txt'), 'private');
  const folder = new URL('.', entry.link).pathname;
  const form = 'Content-Type: application/x-www-form-urlencoded\r\n';
  const cases = [
    ...['/app.spk', '/notes.txt', '/packages/', `${folder}notes.txt`, `${folder}../../notes.txt`].map((path) => [
      `GET ${path}`,
      404,
    ]),
    ...[`${folder}..%2fnotes.txt`, '/icons/..%2f..%2fnotes.txt', '/icons/constructor'].map((path) => [
      `GET ${path}`,
      404,
    ]),
    ['GET /%zz', 400],
    ['GET /?arch=avoton', 400],
    [`GET /${QUERY}&build=1`, 400],
    ['GET /?arch=avoton&build=soon', 422],
    [`GET /${QUERY}&major=x`, 422],
    ['GET /?arch=%3Cb%3E&build=1', 422],
    [`GET /?${'x'.repeat(20_000)}`, 431],
    ['POST /', 400],
    [`POST /${QUERY}`, 200],
    ['POST /', 413, `${form}Content-Length: 1000000000\r\n`],
    ['POST /', 413, `${form}Transfer-Encoding: chunked\r\n`, `5000\r\n${'x'.repeat(0x5000)}\r\n`],
    ['POST /', 415, 'Content-Type: application/json\r\nContent-Length: 2\r\n', '{}'],
    ['POST /', 400, `${form}Content-Length: 11\r\n`, '__proto__=%'],
    ...['PUT', 'DELETE', 'POST'].map((method) => [`${method} ${folder}app.spk`, 405]),
    ['NONSENSE', 400],
  ];
  const answers = [];
  for (const [line, , headers = '', body = ''] of cases) {
    const answer = await source.raw(`${line} HTTP/1.1\r\nHost: here\r\nConnection: close\r\n${headers}\r\n${body}`);
    answers.push([line.slice(0, 80), Number(answer.split(' ')[1])]);
  }
  expect(answers).toEqual(cases.map(([line, status]) => [line.slice(0, 80), status]));
  expect(await source.raw('GET / HTTP/1.1\r\nHost: "><b>\r\nConnection: close\r\n\r\n')).toMatch(/^HTTP\/1.1 400/);
  await source.stop();
  expect(source.warnings).toEqual([]);
});

test('a request that never ends is answered with 408', async () => {
  const { source } = await serving();
  const unfinished = [
    'GET / HTTP/1.1\r\nHost',
    'POST / HTTP/1.1\r\nHost: here\r\nContent-Type: application/x-www-form-urlencoded\r\nContent-Length: 9\r\n\r\n',
  ];
  for (const answer of await Promise.all(unfinished.map((text) => source.raw(text))))
    expect(answer).toMatch(/^HTTP\/1.1 408/);
});

test('links follow the Host header, and the log has no serial number', async () => {
  const { source } = await serving();
  expect(await source.raw(`GET /${QUERY}&ds_sn=1440LAN001 HTTP/1.0\r\nHost: builder:81\r\n\r\n`)).toContain(
    '"link":"http://builder:81/packages/',
  );
  expect(await source.raw(`GET /${QUERY} HTTP/1.0\r\n\r\n`)).toContain(`"link":"${source.url}packages/`);
  await source.raw('GET /none?ds_sn=1440LAN001 HTTP/1.0\r\n\r\n');
  expect((await source.stop()).stderr).not.toMatch(/1440LAN001/i);
  expect(source.log).toContainEqual(expect.objectContaining({ arch: 'avoton', build: 64570, path: '/', status: 200 }));
});

test.each(['/nas', '/packages'])('behind a proxy at %s, it answers whether or not that is passed on', async (path) => {
  const { source, entry, bytes } = await serving({}, ['--base-url', `https://example.com${path}`]);
  expect(source.said.url).toBe(`https://example.com${path}/`);
  const below = entry.link.replace(source.said.url, '');
  expect(below).toMatch(/^packages\/\w+\/app.spk$/);
  for (const start of [source.url, `${source.url}${path.slice(1)}/`]) {
    expect(Buffer.from(await (await fetch(start + below)).arrayBuffer())).toEqual(bytes);
    expect(await (await fetch(start.slice(0, -1) + QUERY)).json()).toEqual({ packages: [entry] });
    expect(await (await fetch(start)).text()).toContain(`href="${path}/${below}"`);
  }
});

test('on SIGTERM, a download under way ends whole, a stalled one does not hold it up, and the exit code is 0', async () => {
  const { source, entry } = await serving(large());
  const [reading, stalled] = [await begin(entry.link), await begin(entry.link)];
  stalled.on('error', () => undefined);
  const ended = source.stop();
  expect(digest('md5', await buffer(reading))).toBe(entry.md5);
  expect((await ended).status).toBe(0);
  stalled.destroy();
  expect([source.log.at(-1).msg, source.warnings]).toEqual(['Stopped', []]);
});

test('a download outlives the replacing of its file, and fails if the file is cut', async () => {
  const { source, entry, path } = await serving(large());
  const first = await begin(entry.link);
  await source.put('app.spk', { ...large(), info: { version: '2-1' } });
  await source.offers(['app 2-1']);
  expect(digest('md5', await buffer(first))).toBe(entry.md5);
  const second = await begin((await source.entries())[0].link);
  truncateSync(path, 100);
  await expect(buffer(second)).rejects.toThrow('aborted');
  expect((await source.stop('SIGINT')).status).toBe(130);
});

test('a download breaks off before a byte that was written meanwhile, and a range without it ends whole', async () => {
  const { path, entry, bytes } = await serving(large());
  const changed = 23 << 20;
  const [whole, range, other] = await Promise.all(
    [undefined, `bytes=7-${changed}`, `bytes=1048570-${22 << 20}`].map((range) =>
      begin(entry.link, range && { range }),
    ),
  );
  const descriptor = openSync(path, 'r+');
  writeSync(descriptor, Buffer.of(~bytes[changed]), 0, 1, changed);
  closeSync(descriptor);
  await expect(buffer(whole)).rejects.toThrow('aborted');
  await expect(buffer(range)).rejects.toThrow('aborted');
  expect(digest('md5', await buffer(other))).toBe(digest('md5', bytes.subarray(1048570, (22 << 20) + 1)));
});

test('it listens on loopback and says how a NAS can reach it, or why it cannot start', async () => {
  const { source } = await serving();
  const { workspace } = source;
  const plain = workspace.start(['serve', '--port', '0']);
  await until(() => plain.output.stdout.endsWith('.\n'));
  plain.child.kill();
  expect((await plain.done).stdout).toMatch(
    /^Serving 1 package from result_spk at http:\/\/127.0.0.1:\d+\/\n.*--host 0.0.0.0/,
  );
  const cases = [
    [['--port', new URL(source.url).port], 3, 'is in use'],
    [['--port', '70000'], 2, 'up to 65535'],
    [['--host', '192.0.2.1'], 2, 'has no address'],
    [['--host', ''], 2, 'empty'],
    [['--base-url', 'example.com'], 2, 'http or https'],
    [['--key', 'result_spk/app.spk'], 2, 'no OpenPGP key'],
    [['--key', 'nowhere'], 2, 'no such file'],
    [['nowhere'], 2, 'no folder nowhere'],
    [['result_spk/app.spk'], 2, 'is no folder'],
  ];
  for (const [args, status, text] of cases) {
    const diagnostics = [{ message: expect.stringContaining(text) }];
    expect(await workspace.json(['serve', ...args])).toMatchObject({ status, diagnostics });
  }
});
