import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { baseParts } from '../../../src/toolchains/open/base';
import { gccPart } from '../../../src/toolchains/open/gcc';
import { droppedHeadersPart, networkWatcherPart } from '../../../src/toolchains/open/open-environment';
import { engineEndpoints } from '../../../src/runner/docker/endpoints';
import {
  copySeedPart,
  DOCKER_HOST,
  tempFolder,
  testWithDocker,
  Workspace,
  writeFiles,
  X64,
} from '../../support/workspace';

/** A store of its own that has only these downloads. */
async function withParts(...parts) {
  const workspace = new Workspace({ app: { build: '$CC --version' } });
  workspace.home = tempFolder();
  for (const { key } of parts) await copySeedPart(key, workspace.home);
  return workspace;
}

test('a build deploys on first use, and env lists and removes', async () => {
  const workspace = await withParts(
    ...baseParts(),
    gccPart('i686-linux-gnu'),
    droppedHeadersPart(),
    networkWatcherPart(),
  );
  const env = (...args) => workspace.json(['env', ...args, '--runner', 'local']);
  const partCount = () => readdirSync(join(workspace.home, 'parts')).length;
  expect((await env('list')).environments).toEqual([]);
  expect((await workspace.built([...X64, 'app'])).stderr).toMatch(/deployed i686-pc-linux-gnu with glibc 2.17 in/);

  const before = partCount();
  expect(await env('deploy', '-p', 'bromolow', '-v', '5.0', '--offline')).toMatchObject({ status: 0, stderr: '' });
  expect((await env('list')).environments).toEqual(
    ['bromolow', 'x64'].map((platform) => ({ dsm: '5.0', platform, toolchain: 'open' })),
  );
  expect((await env('remove', '-p', 'x64')).removed).toMatchObject([{ platform: 'x64' }]);
  expect(partCount()).toBe(before);
  expect((await env('remove', '--all')).removed).toMatchObject([{ platform: 'bromolow' }]);
  expect(partCount()).toBe(0);
});

test('a mirror that Debian did not sign is refused, and nothing of it is kept', async () => {
  const mirror = createServer((request, response) => {
    response.statusCode = request.url.endsWith('/Release') ? 200 : 404;
    response.end('Codename: bookworm\nComponents: main\nArchitectures: amd64\n');
  }).listen(0, '127.0.0.1');
  await once(mirror, 'listening');
  const workspace = await withParts(...baseParts(), droppedHeadersPart(), networkWatcherPart());
  const env = { SYNOBUILD_DEBIAN_MIRROR: `http://127.0.0.1:${mirror.address().port}/debian` };
  const result = await workspace.build([...X64, 'app'], { env }).finally(() => mirror.close());
  expect(result).toMatchObject({
    status: 3,
    diagnostics: [{ code: 'deploy-download', message: expect.stringContaining('is not signed') }],
  });
  expect(readdirSync(join(workspace.home, 'parts'))).not.toContain(gccPart('i686-linux-gnu').key);
});

describe('finding the engine', () => {
  function configWithContexts(current, hosts) {
    const folder = tempFolder();
    writeFiles(folder, { 'config.json': JSON.stringify({ currentContext: current }) });
    for (const [name, Host] of Object.entries(hosts)) {
      const id = createHash('sha256').update(name).digest('hex');
      writeFiles(folder, {
        [`contexts/meta/${id}/meta.json`]: JSON.stringify({ Name: name, Endpoints: { docker: { Host } } }),
      });
    }
    return folder;
  }

  test("follows the docker CLI's order", () => {
    const DOCKER_CONFIG = configWithContexts('current', { current: 'unix:///current', named: 'unix:///named' });
    const first = (env) => engineEndpoints({ DOCKER_CONFIG, ...env })[0].url;
    expect(first({ DOCKER_HOST: 'unix:///host', DOCKER_CONTEXT: 'named' })).toBe('unix:///host');
    expect(first({ DOCKER_CONTEXT: 'named' })).toBe('unix:///named');
    expect(first({})).toBe('unix:///current');
    expect(first({ DOCKER_CONTEXT: 'default' })).toBe('unix:///var/run/docker.sock');
    expect(() => first({ DOCKER_CONTEXT: 'gone' })).toThrow('no Docker context "gone"');
  });

  testWithDocker('auto takes the engine of the current context', async () => {
    const env = { DOCKER_HOST: '', DOCKER_CONFIG: configWithContexts('tests', { tests: DOCKER_HOST }) };
    expect(await new Workspace({ app: { build: 'true' } }).json([...X64, 'app'], { env })).toMatchObject({
      ok: true,
      runner: 'docker',
    });
  });
});
