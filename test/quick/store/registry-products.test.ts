import { readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { dockerAccess } from '../../../src/store/registry/credentials';
import { pullEntry, pushEntry } from '../../../src/store/registry/entries';
import { Store } from '../../../src/store/store';
import { client, serve } from '../../support/registry-mock';
import { listen } from '../../support/toolkit-server';
import { tempFolder, writeFiles } from '../../support/workspace';

afterEach(() => jest.restoreAllMocks());

/** Pushes an entry to a registry that is empty, and pulls it into another store. */
async function roundTrip({ absent = 404, takes = /./ }) {
  const held = new Map();
  const server = createServer(async (request, response) => {
    const [{ pathname, searchParams }, body] = [new URL(request.url, 'http://a'), await buffer(request)];
    const types = pathname.includes('manifests') ? (body.toString().match(/application[^"]+(?=","digest)/g) ?? []) : [];
    if (pathname === '/v2/') response.end('{}');
    else if (request.method === 'POST') response.writeHead(202, { location: '/upload' }).end();
    else if (request.method !== 'PUT') response.writeHead(held.has(pathname) ? 200 : absent).end(held.get(pathname));
    else if (!types.every((type) => takes.test(type))) response.writeHead(400).end();
    else {
      held.set(pathname === '/upload' ? `/v2/builds/blobs/${searchParams.get('digest')}` : pathname, body);
      response.writeHead(201).end();
    }
  });
  const [registry, from, to] = [
    client({ url: await listen(server) }),
    new Store(tempFolder()),
    new Store(tempFolder()),
  ];
  await from.obtain('steps', 'key', {}, async (folder) => writeFileSync(join(folder, 'log'), 'result'));
  expect(await pullEntry(registry, to, 'steps', 'key')).toBeUndefined();
  const doubts = [registry.doubt];
  await pushEntry(registry, from, 'steps', 'key');
  const { folder } = await pullEntry(registry, to, 'steps', 'key');
  server.close();
  return [readFileSync(join(folder, 'log'), 'utf8'), ...[...doubts, registry.doubt].map(Boolean)];
}

test.each([401, 403])(
  'a registry that answers %d for what it lacks, as Artifactory does, is filled',
  async (absent) => {
    expect(await roundTrip({ absent })).toEqual(['result', true, false]);
  },
);

test("a registry that takes only images' media types, as GitLab's does, is filled", async () => {
  expect(await roundTrip({ takes: /vnd\.oci\.image/ })).toEqual(['result', false, false]);
});

test("a refusal's detail is shown", async () => {
  const errors = [{ code: 'MANIFEST_INVALID', message: 'invalid', detail: 'unknown media type' }];
  await expect(client(await serve(() => [400, {}, { errors }])).getManifest('tag')).rejects.toThrow(
    'invalid: unknown media type',
  );
});

test.each([
  ['DOCKER_AUTH_CONFIG', ''],
  ['REGISTRY_AUTH_FILE', 'auth.json'],
  ['XDG_RUNTIME_DIR', 'containers/auth.json'],
  ['XDG_CONFIG_HOME', 'containers/auth.json'],
])('a login is found through %s, for the namespace that fits', (variable, file) => {
  const folder = tempFolder();
  const logins = { 'nas/other': 'no:no', nas: 'any:any', 'nas/team': 'ci:secret' };
  const config = JSON.stringify({
    auths: Object.fromEntries(Object.entries(logins).map(([name, pair]) => [name, { auth: btoa(pair) }])),
  });
  if (file) writeFiles(folder, { [file]: config });
  const value = { '': config, 'auth.json': join(folder, file) }[file] ?? folder;
  jest.replaceProperty(process, 'env', { DOCKER_CONFIG: folder, XDG_RUNTIME_DIR: tempFolder(), [variable]: value });
  expect([dockerAccess('nas', 'team/builds').username, dockerAccess('nas', 'else').username]).toEqual(['ci', 'any']);
});
