import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { text } from 'node:stream/consumers';
import { httpRequest } from '../../../src/http/client';
import { proxyFor } from '../../../src/http/proxy';
import { serve } from '../../support/registry-mock';
import { listen } from '../../support/toolkit-server';

afterEach(() => jest.restoreAllMocks());

test.each([
  ['corp.example', 'mirror.corp.example', true],
  ['.corp.example', 'corp.example', true],
  ['a.example, CORP.example.', 'Mirror.Corp.Example', true],
  ['corp.example', 'notcorp.example', false],
  ['corp.example:8080', 'corp.example', false],
  ['corp.example:8080', 'corp.example:8080', true],
  ['10.0.0.0/8', '10.1.2.3', true],
  ['10.0.0.0/8', '11.1.2.3', false],
  ['10.0.0.0/99,2.3', '10.1.2.3', false],
  ['fd00::/8', '[fd00::1]', true],
  ['::1', '[::1]', true],
  ['*', 'any.example', true],
])('no_proxy=%s for %s: %s', (no_proxy, host, isDirect) => {
  expect(proxyFor(new URL(`https://${host}/`), { no_proxy, https_proxy: 'proxy:3128' }) === undefined).toBe(isDirect);
});

test.each([
  [{ https_proxy: 'host:3128' }, 'http://host:3128/'],
  [{ HTTPS_PROXY: 'user:secret@host' }, 'http://user:secret@host:1080/'],
  [{ https_proxy: 'http://host:80' }, 'http://host/'],
  [{ http_proxy: 'other:1', ALL_PROXY: 'socks5h://host' }, 'socks5h://host:1080'],
])('%j means %s', (env, address) => expect(proxyFor(new URL('https://a.example'), env).href).toBe(address));

test('a proxy of another kind is refused by the name of its variable', () => {
  expect(() => proxyFor(new URL('http://a.example'), { http_proxy: 'ftp://host' })).toThrow('http_proxy is not');
});

test('a SOCKS proxy is spoken to in SOCKS', async () => {
  const site = await serve(() => [200, {}, 'through']);
  const proxy = createServer(async (client) => {
    await once(client, 'data');
    client.write(Buffer.from([5, 0]));
    const [request] = await once(client, 'data');
    client.write(Buffer.from([5, 0, 0, 1, 0, 0, 0, 0, 0, 0]));
    client.pipe(connect(request.readUInt16BE(request.length - 2), '127.0.0.1')).pipe(client);
  });
  jest.replaceProperty(process, 'env', { http_proxy: (await listen(proxy)).replace('http', 'socks5h') });
  const response = await httpRequest(site.url.replace('127.0.0.1', 'only-the-proxy-knows.invalid'), {
    signal: new AbortController().signal,
  });
  expect(await text(response)).toBe('through');
  proxy.close();
});

test.each(['http', 'socks5'])(
  'an abort ends the wait for a silent %s proxy, and the connection to it',
  async (scheme) => {
    const [proxy, stop] = [createServer(), new AbortController()];
    jest.replaceProperty(process, 'env', { https_proxy: (await listen(proxy)).replace('http', scheme) });
    const outcome = httpRequest('https://127.0.0.1:1/', { signal: stop.signal }).catch(({ message }) => message);
    const [client] = await once(proxy, 'connection');
    await once(client, 'data');
    stop.abort(new Error('enough'));
    await once(
      client.on('error', () => undefined),
      'close',
    );
    expect(await outcome).toBe('enough');
    proxy.close();
  },
);
