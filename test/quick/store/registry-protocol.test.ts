import { httpRequest } from '../../../src/http/client';
import { apiHostOf, imageName, parseAddress } from '../../../src/store/registry/address';
import { dockerAccess } from '../../../src/store/registry/credentials';
import { pullEntry } from '../../../src/store/registry/entries';
import { BadContent } from '../../../src/store/registry/registry';
import { Store } from '../../../src/store/store';
import { client, serve } from '../../support/registry-mock';
import { tempFolder, writeFiles } from '../../support/workspace';

const { signal } = new AbortController();
const MANIFEST = 'application/vnd.oci.image.manifest.v1+json';
const PASSWORD = { username: 'ci', password: 'secret' };

afterEach(() => jest.restoreAllMocks());

/** An empty registry that wants the token "good". */
const guardedBy = (challenge, status = 401) =>
  serve(({ headers }) =>
    headers.authorization === 'Bearer good' ? [404] : [status, { 'www-authenticate': challenge }],
  );

const withTokens = ({ url }) => guardedBy(`Bearer realm="${url}/token"`);

describe('logging in', () => {
  test.each([
    ['Basic realm="a, b", Bearer realm="URL",service="one"', 'one'],
    ['Bearer realm="URL",service="one", Basic realm="other"', 'one'],
    ['BEARER Realm = "URL" , Service=one', 'one'],
    ['Bearer realm=URL,service="o\\"ne"', 'o"ne'],
  ])('the challenge %s is understood, and gets a scope', async (challenge, service) => {
    const tokens = await serve(() => [200, {}, { token: '', access_token: 'good' }]);
    expect(await client(await guardedBy(challenge.replace('URL', tokens.url))).hasManifest('tag')).toBe(false);
    expect(Object.fromEntries(tokens.requests[0].form)).toEqual({ service, scope: 'repository:builds:pull' });
  });

  test('403 may be a challenge too, and a registry token needs no service', async () => {
    const registry = await guardedBy('Bearer error="insufficient_scope"', 403);
    expect(await client(registry, { registryToken: 'good' }).hasManifest('tag')).toBe(false);
    await expect(client(registry).hasManifest('tag')).rejects.toThrow('names no token service');
  });

  test('a service without OAuth is asked with the password', async () => {
    const tokens = await serve(({ method }) => (method === 'POST' ? [404] : [200, {}, { token: 'good' }]));
    expect(await client(await withTokens(tokens), { ...PASSWORD, identityToken: 'it' }).hasManifest('tag')).toBe(false);
    expect(tokens.requests).toMatchObject([
      { method: 'POST' },
      { headers: { authorization: `Basic ${btoa('ci:secret')}` } },
    ]);
  });

  test.each([
    [[500], /its token service answers 500$/],
    [[200, {}, '<html>'], /gives no token$/],
    [[401], /401, and the helper fails. Run: docker login/],
  ])("a token service's answer %j is not blamed on the entry", async (answer, message) => {
    const ours = client(await withTokens(await serve(() => answer)), { trouble: 'the helper fails' });
    await expect(pullEntry(ours, new Store(tempFolder()), 'steps', 'key')).rejects.toThrow(message);
  });

  test('no redirect takes a password or an identity token to another host', async () => {
    const other = await serve(() => [401, { 'www-authenticate': `Bearer realm="${other.url}/token"` }]);
    const redirecting = await serve(() => [307, { location: other.url }]);
    await expect(client(redirecting, PASSWORD).hasManifest('tag')).rejects.toThrow(
      `leads to ${other.url}, which answers 401`,
    );
    await expect(client(await withTokens(redirecting), { identityToken: 'it' }).hasManifest('tag')).rejects.toThrow(
      'redirects a login',
    );
    expect(other.requests.map(({ method, headers }) => [method, headers.authorization])).toEqual([['HEAD', undefined]]);
  });
});

describe('transfers', () => {
  test('an upload goes to its exact location, which is relative to where a redirect led', async () => {
    const registry = await serve(({ method, url }) => {
      if (method !== 'POST') return [method === 'PUT' ? 201 : 404];
      return url === '/moved/' ? [202, { location: 'id?state=a~b%20c==&flag' }] : [307, { location: '/moved/' }];
    });
    const { digest } = await client(registry).putBytes('text/plain', Buffer.from('x'));
    expect(registry.requests.at(-1).url).toBe(`/moved/id?state=a~b%20c==&flag&digest=${encodeURIComponent(digest)}`);
    const nowhere = await serve(({ method }) => [method === 'POST' ? 202 : 404]);
    await expect(client(nowhere).putBytes('text/plain', Buffer.from('x'))).rejects.toThrow('no place for an upload');
  });

  test('only the registry itself may do without the TLS that its address names', async () => {
    const other = await serve(() => [201]);
    const location = other.url.replace('http', 'https');
    const registry = await serve(({ method }) => (method === 'POST' ? [202, { location }] : [404]));
    await expect(client(registry).putBytes('text/plain', Buffer.from('x'))).rejects.toThrow('EPROTO');
  });

  test('303 turns a POST into a GET', async () => {
    const server = await serve(({ url }) => (url === '/' ? [303, { location: '/result' }] : [200]));
    (await httpRequest(server.url, { body: Buffer.from('once'), signal })).resume();
    expect(server.requests[1]).toMatchObject({ method: 'GET', url: '/result', body: '' });
  });

  test.each([
    [429, '0', 4],
    [503, 'Wed, 01 Jan 2020 00:00:00 GMT', 4],
    [429, '3600', 1],
    [503, '', 1],
  ])('%d with Retry-After "%s" is asked %d times', async (status, pause, count) => {
    const errors = [{ code: 'TOOMANYREQUESTS', message: 'slow\x1b[2Jdown' }];
    const registry = await serve(() => [status, { 'retry-after': pause }, { errors }]);
    await expect(client(registry).getManifest('tag')).rejects.toThrow(
      `${status} to a GET (TOOMANYREQUESTS: slow [2Jdown)`,
    );
    expect(registry.requests).toHaveLength(count);
  });

  const config = { mediaType: 'text/plain', digest: `sha256:${'0'.repeat(64)}`, size: 1 };
  const manifestWith = async (changes, type = `${MANIFEST}; charset=utf-8`) => {
    const manifest = { schemaVersion: 2, mediaType: MANIFEST, config, layers: [], ...changes };
    return client(await serve(() => [200, { 'content-type': type }, manifest])).getManifest('tag');
  };

  test('a manifest must be whole, and of the type that it is served as', async () => {
    expect(await manifestWith({})).toEqual({ config, layers: [] });
    const sizes = [undefined, -1, '1'].map((size) => ({ layers: [{ ...config, size }] }));
    for (const changes of [{ schemaVersion: 1 }, { mediaType: 'other' }, { config: null }, { layers: {} }, ...sizes])
      await expect(manifestWith(changes)).rejects.toThrow(BadContent);
    await expect(manifestWith({}, 'application/vnd.oci.image.index.v1+json')).rejects.toThrow(BadContent);
  });
});

describe("Docker's names and logins", () => {
  function accessWith(host, config, helper = '') {
    const folder = tempFolder();
    writeFiles(folder, { 'config.json': JSON.stringify(config), 'docker-credential-test': `#!/bin/sh\n${helper}` });
    jest.replaceProperty(process, 'env', { DOCKER_CONFIG: folder, PATH: folder });
    return dockerAccess(host);
  }

  test.each(['docker.io', 'index.docker.io', 'registry-1.docker.io'])('%s is Docker Hub', (name) => {
    const address = parseAddress(`oci://${name}/builds`);
    expect([apiHostOf(address), imageName(address, 'tag')]).toEqual([
      'registry-1.docker.io',
      'docker.io/library/builds:tag',
    ]);
    const auths = { 'https://index.docker.io/v1/': { auth: btoa('ci:secret') } };
    expect(accessWith(address.host, { auths })).toMatchObject(PASSWORD);
  });

  test('an image on a host without a dot is not taken for one on Docker Hub', () => {
    const names = ['oci://nas/builds', 'oci+http://nas/builds', 'oci://nas:5000/builds'];
    expect(names.map((name) => imageName(parseAddress(name), 'tag').split('/')[0])).toEqual([
      'nas:443',
      'nas:80',
      'nas:5000',
    ]);
    expect(parseAddress('oci://nas:99999/builds')).toBeUndefined();
  });

  test.each([
    [{ auth: btoa('nobody:'), identitytoken: 'it' }, { identityToken: 'it' }],
    [{ registrytoken: 'it' }, { registryToken: 'it' }],
    [PASSWORD, PASSWORD],
  ])('config.json may hold %j, and the exact name comes first', (entry, access) => {
    const auths = { 'https://nas/v1/': { auth: btoa('old:old') }, nas: entry };
    expect(accessWith('nas', { auths })).toMatchObject(access);
  });

  test.each([
    ['test', `echo '{"Username":"<token>","Secret":"it"}'`, { identityToken: 'it' }],
    ['test', 'echo credentials not found in native keychain; exit 1', {}],
    ['test', 'echo no JSON', { trouble: 'docker-credential-test fails' }],
    ['gone', '', { trouble: 'docker-credential-gone is not installed' }],
  ])('the credential helper %s may run: %s', (credsStore, helper, access) => {
    expect(accessWith('nas', { credsStore }, helper)).toEqual({ ...access, authorities: [] });
  });
});
