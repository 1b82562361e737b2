import { sign, X509Certificate } from 'node:crypto';
import { existsSync, readdirSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:https';
import { join } from 'node:path';
import { freePort, makeCertificate, startRegistry } from '../../support/services';
import { listen } from '../../support/toolkit-server';
import { installScript, statuses, tempFolder, Workspace, writeFiles, X64 } from '../../support/workspace';

const PROJECTS = {
  lib: { build: 'echo made > /made' },
  app: { needs: ['lib'], build: 'true', install: installScript('cp /made /tmp/payload') },
};
const digests = ({ packages }) => packages.map(({ path, sha256 }) => `${path.split('result_spk')[1]} ${sha256}`);
const withEmptyStore = () => Object.assign(new Workspace(PROJECTS), { home: tempFolder() });
let registry;

afterEach(() => registry?.stop());

test('a second machine gets the packages without compiling or deploying, and layers only if it needs them', async () => {
  registry = await startRegistry();
  const args = [...X64, '--cache', registry.address, 'app'];
  const first = await new Workspace(PROJECTS).built(args);
  const second = withEmptyStore();
  const result = await second.built(args);
  expect([digests(result), result.runner, result.diagnostics]).toEqual([digests(first), null, []]);
  expect([existsSync(join(second.home, 'parts')), readdirSync(join(second.home, 'steps')).length]).toEqual([false, 1]);

  const third = new Workspace(PROJECTS).project('app', { build: 'cat /made' });
  expect(statuses(await third.built(['--cache-read-only', ...args]))).toEqual({
    'lib:build': 'cached',
    'app:build': 'built',
    'app:package': 'built',
  });
  expect(readdirSync(join(registry.folder, 'docker/registry/v2/repositories/builds/_manifests/tags'))).toHaveLength(3);
});

test('an outage and a damaged entry are each a miss with one warning', async () => {
  const down = await new Workspace(PROJECTS).built([
    ...X64,
    '--cache',
    `oci://127.0.0.1:${await freePort()}/builds`,
    'app',
  ]);
  expect(down.diagnostics).toMatchObject([{ severity: 'warning', code: 'cache-outage' }]);

  registry = await startRegistry();
  const args = [...X64, '--cache', registry.address, 'app'];
  await new Workspace(PROJECTS).built(args);
  const links = join(registry.folder, 'docker/registry/v2/repositories/builds/_layers/sha256');
  for (const digest of readdirSync(links))
    writeFileSync(
      join(registry.folder, 'docker/registry/v2/blobs/sha256', digest.slice(0, 2), digest, 'data'),
      'rotten',
    );
  const result = await new Workspace(PROJECTS).built(['--cache-read-only', ...args]);
  expect([result.diagnostics.map(({ code }) => code), digests(result)]).toEqual([['cache-entry'], digests(down)]);
});

test("TLS and token auth work with Docker's certificates, passwords and credential helpers", async () => {
  const { cert, key, paths } = makeCertificate();
  const part = (value) => Buffer.from(JSON.stringify(value)).toString('base64url');
  const tokens = createServer({ cert, key }, ({ url, headers }, response) => {
    if (headers.authorization !== `Basic ${btoa('ci:pass:word')}`) return response.writeHead(401).end();
    const [type, name, actions] = new URLSearchParams(url.split('?')[1]).get('scope').split(':');
    const now = Math.floor(Date.now() / 1000);
    const claims = {
      iss: 'test',
      aud: 'test',
      nbf: now - 5,
      exp: now + 300,
      access: [{ type, name, actions: actions.split(',') }],
    };
    const text = `${part({ typ: 'JWT', alg: 'RS256', x5c: [new X509Certificate(cert).raw.toString('base64')] })}.${part(claims)}`;
    response.end(JSON.stringify({ token: `${text}.${sign('sha256', Buffer.from(text), key).toString('base64url')}` }));
  });
  const realm = (await listen(tokens)).replace('http', 'https');
  const token = { realm, service: 'test', issuer: 'test', rootcertbundle: paths.cert };
  registry = await startRegistry({ http: { tls: { certificate: paths.cert, key: paths.key } }, auth: { token } });
  const build = (workspace, files) => {
    const folder = tempFolder();
    writeFiles(folder, files);
    return workspace.built([...X64, '--cache', registry.address, 'app'], {
      env: { DOCKER_CONFIG: folder, PATH: `${folder}:${process.env.PATH}` },
    });
  };
  const trusting = { [`certs.d/${registry.host}/ca.crt`]: cert };
  try {
    expect((await build(new Workspace(PROJECTS), {})).diagnostics).toMatchObject([
      { message: expect.stringContaining('self-signed') },
    ]);
    expect((await build(new Workspace(PROJECTS), trusting)).diagnostics).toMatchObject([
      { message: expect.stringContaining('docker login') },
    ]);
    const password = { 'config.json': JSON.stringify({ auths: { [registry.host]: { auth: btoa('ci:pass:word') } } }) };
    expect((await build(new Workspace(PROJECTS), { ...trusting, ...password })).diagnostics).toEqual([]);
    const helper = {
      'config.json': '{"credsStore":"test"}',
      'docker-credential-test': `#!/bin/sh\necho '{"Username":"ci","Secret":"pass:word"}'`,
    };
    expect((await build(withEmptyStore(), { ...trusting, ...helper })).runner).toBeNull();
  } finally {
    tokens.close();
  }
});

test('two shards give the same bytes as one machine, and do no step twice', async () => {
  registry = await startRegistry();
  const machine = () => {
    const workspace = Workspace.withExamples();
    writeFiles(workspace.root, {
      'synobuild.yaml':
        'runner: local\nnightly: { projects: myproject, dsm: [5.0, 7.2], platforms: [6281, x64, bromolow, armv8] }',
    });
    return workspace;
  };
  const shards = await Promise.all(
    ['1/2', '2/2'].map((shard) => machine().json(['nightly', '--cache', registry.address, '--shard', shard])),
  );
  const alone = await machine().json(['nightly']);
  const [first, second] = shards.map(({ steps }) => steps.length);
  expect([first + second, Math.abs(first - second) <= 3]).toEqual([alone.steps.length, true]);
  const last = await Object.assign(machine(), { home: tempFolder() }).json(['nightly', '--cache', registry.address]);
  expect([last.status, last.runner, digests(last)]).toEqual([0, null, digests(alone)]);
});

test('projects that all need one library are still spread over the shards', async () => {
  const names = ['a', 'b', 'c', 'd', 'e', 'f'];
  const workspace = new Workspace({
    lib: { build: '' },
    ...Object.fromEntries(names.map((name) => [name, { needs: ['lib'], build: '' }])),
  });
  const shards = await Promise.all(
    ['1/3', '2/3', '3/3'].map((shard) => workspace.built([...X64, '--dry-run', '--shard', shard, ...names])),
  );
  expect(shards.map(({ steps }) => steps.length)).toEqual([3, 3, 3]);
  expect(shards.flatMap(({ steps }) => steps.slice(1).map(({ project }) => project)).sort()).toEqual(names);
});
