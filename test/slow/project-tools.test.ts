import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { pipeline } from 'node:stream';
import { baseParts } from '../../src/toolchains/open/base';
import { writeUnrunnableBash } from '../support/elf';
import { ToolkitServer } from '../support/toolkit-server';
import {
  copySeedPart,
  DOCKER_HOST,
  logOf,
  output,
  REPOSITORY,
  RUNNERS,
  SEED,
  statuses,
  tempFolder,
  testWithDocker,
  Workspace,
  writeFiles,
  X64,
} from '../support/workspace';

/** A flat apt repository with one package, which holds the program `greet`. */
function makeRepository() {
  const [repository, content] = [tempFolder(), join(tempFolder(), 'greet')];
  const control = 'Package: greet\nVersion: 1\nArchitecture: all\nMaintainer: synobuild\nDescription: greets\n';
  writeFiles(content, { 'DEBIAN/control': control, 'usr/bin/greet': '#!/bin/sh\necho greetings\n' });
  output('dpkg-deb', '--root-owner-group', '--build', content, join(repository, 'greet.deb'));
  const deb = readFileSync(join(repository, 'greet.deb'));
  const digest = createHash('sha256').update(deb).digest('hex');
  writeFiles(repository, { Packages: `${control}Filename: ./greet.deb\nSize: ${deb.length}\nSHA256: ${digest}\n` });
  return repository;
}

function asking(workspace, settings) {
  writeFiles(workspace.root, { 'synobuild.yaml': JSON.stringify({ projects: { app: settings } }) });
  return workspace;
}

// The seed outlives this run, and what is made here is of no use to the next.
afterAll(() => {
  for (const key of readdirSync(join(SEED, 'parts'))) {
    const entry = join(SEED, 'parts', key, 'entry.json');
    if (existsSync(entry) && /"title":"(image|tools) /.test(readFileSync(entry, 'utf8')))
      rmSync(join(entry, '..'), { recursive: true });
  }
});

test('tools are installed for the project that asks, and are part of its key', async () => {
  const server = await new ToolkitServer(makeRepository()).start();
  const aptSources = [`deb [trusted=yes] ${server.url}/ ./`];
  const build = 'greet 2>/dev/null || echo none';
  const workspace = new Workspace({ lib: { build }, app: { needs: ['lib'], build } });
  try {
    expect(logOf(await workspace.built([...X64, 'app']), 'app')).toBe('none\n');
    const result = await asking(workspace, { tools: ['greet'], aptSources }).built([...X64, 'app']);
    expect(statuses(result)).toEqual({ 'lib:build': 'cached', 'app:build': 'built' });
    expect(logOf(result, 'app')).toBe('greetings\n');
    expect(await asking(workspace, { tools: ['gret'], aptSources }).build([...X64, 'app'])).toMatchObject({
      status: 3,
      diagnostics: [{ code: 'deploy-tools', message: expect.stringContaining('Unable to locate package gret') }],
    });
  } finally {
    await server.stop();
  }
});

const COMPILES = 'echo "int main(){}" | $CC -x c - && ls /root/.chroot';

test('a tar can be the base', async () => {
  const image = join(REPOSITORY, '.cache', 'stand-ins', 'base_env-7.2.txz');
  const workspace = asking(new Workspace({ app: { build: COMPILES } }), { image });
  expect(logOf(await workspace.built([...X64, 'app']), 'app')).toBe('/root/.chroot\n');
});

testWithDocker("an engine's image can be the base", async () => {
  const docker = (...args) => output('docker', '--host', DOCKER_HOST, ...args).trim();
  const container = docker('create', docker('import', await copySeedPart(baseParts()[0].key, tempFolder())), 'true');
  const marker = tempFolder();
  writeFiles(marker, { '.chroot': '' });
  docker('cp', join(marker, '.chroot'), `${container}:/root`);
  const image = 'own-base:1';
  docker('commit', '--change', 'VOLUME /data', container, image);
  docker('rm', container);
  const workspace = asking(new Workspace({ app: { build: COMPILES } }, 'docker'), { image });
  expect(logOf(await workspace.built([...X64, 'app']), 'app')).toBe('/root/.chroot\n');
  expect(docker('volume', 'ls', '-q')).not.toMatch(/^[0-9a-f]{64}$/m);
});

testWithDocker("the engine gets the user's login for an image that it must pull", async () => {
  const workspace = asking(new Workspace({ app: { build: 'true' } }, 'docker'), { image: 'localhost:1/base' });
  writeFiles(workspace.home, {
    '.docker/config.json': JSON.stringify({ auths: { 'localhost:1': { auth: btoa('me:pw') } } }),
  });
  let sent = '';
  const proxy = createServer((client) => {
    pipeline(
      client.on('data', (chunk) => (sent += chunk)),
      connect(DOCKER_HOST.replace('unix://', '')),
      client,
      () => undefined,
    );
  }).listen(workspace.path('engine.sock'));
  await workspace
    .build([...X64, 'app'], { env: { DOCKER_HOST: `unix://${workspace.path('engine.sock')}` } })
    .finally(() => proxy.close());
  const [, query, login] = /POST \S+\/images\/create\?(\S*fromImage\S*)[^]*?X-Registry-Auth: (\S+)/.exec(sent);
  expect([query.includes('pw'), JSON.parse(Buffer.from(login, 'base64').toString())]).toEqual([
    false,
    { username: 'me', password: 'pw', serveraddress: 'localhost:1' },
  ]);
});

test.each(RUNNERS)('on %s, an image for another CPU is named as the cause', async (runner) => {
  const workspace = asking(new Workspace({ app: { build: 'true' } }, runner), { image: 'root.tar' });
  const root = tempFolder();
  writeUnrunnableBash(root);
  output('tar', '-cf', workspace.path('root.tar'), '-C', root, '.');
  expect(await workspace.build([...X64, 'app'])).toMatchObject({
    status: 1,
    diagnostics: [{ message: expect.stringContaining('do not start'), hint: expect.stringContaining('x86-64') }],
  });
});

test('settings for no project, and an image that is not there, are reported', async () => {
  const workspace = asking(new Workspace({ apps: { build: 'true' } }), { tools: 'jq' });
  expect((await workspace.build([...X64, '--dry-run', 'apps'])).diagnostics).toMatchObject([
    { line: 1, hint: expect.stringContaining('Did you mean apps?') },
  ]);
  asking(workspace.project('app', { build: 'true' }), { image: 'root.tar' });
  expect(await workspace.build([...X64, 'app'])).toMatchObject({ status: 2, diagnostics: [{ code: 'image' }] });
});
