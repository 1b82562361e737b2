import { createHash } from 'node:crypto';
import { mkdirSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { runJobs } from '../../../src/cluster/swarm-jobs';
import { engineEndpoints, fullAddress } from '../../../src/runner/docker/endpoints';
import { findEngine } from '../../../src/runner/docker/engine';
import { demultiplex, followProgress } from '../../../src/runner/docker/streams';
import { ownerMark } from '../../../src/store/owner';
import { listen } from '../../support/toolkit-server';
import { tempFolder, writeFiles } from '../../support/workspace';

let server;
afterEach(() => server?.close());

/** The address of a server on loopback, as DOCKER_HOST has it. */
async function serve(answer) {
  server = createServer(answer);
  return (await listen(server)).replace('http', 'tcp');
}

test.each([
  ['unix://', 'unix:///var/run/docker.sock'],
  [' unix:///a b ', 'unix:///a b'],
  ['tcp://:1234', 'tcp://localhost:1234'],
  ['builder', 'tcp://builder:2375'],
  ['tcp://[::1]:', 'tcp://[::1]:2375'],
  ['builder:80/docker', 'tcp://builder:80/docker'],
  ['ssh://me@builder', 'ssh://me@builder'],
])('the address "%s" means %s, as for the docker CLI', (text, address) => {
  expect(fullAddress(text)).toBe(address);
});

test('a context whose TLS folder is empty has no TLS', () => {
  const [DOCKER_CONFIG, id] = [tempFolder(), createHash('sha256').update('plain').digest('hex')];
  writeFiles(DOCKER_CONFIG, { [`contexts/meta/${id}/meta.json`]: '{"Endpoints":{"docker":{"Host":"tcp://builder"}}}' });
  mkdirSync(join(DOCKER_CONFIG, 'contexts', 'tls', id, 'docker'), { recursive: true });
  expect(engineEndpoints({ DOCKER_CONFIG, DOCKER_CONTEXT: 'plain' })[0].tls).toBeUndefined();
});

test('output that is cut short or not in frames is a failure', async () => {
  const frame = Buffer.from('\x01\0\0\0\0\0\0\x02ok');
  const read = (...chunks) =>
    Readable.from(demultiplex(Readable.from(chunks)))
      .map(({ bytes }) => bytes)
      .toArray();
  expect((await read(frame.subarray(0, 3), frame.subarray(3), frame)).join()).toBe('ok,ok');
  await expect(read(frame, frame.subarray(0, -1))).rejects.toThrow('cut short');
  await expect(read(frame, Buffer.from('plain text'))).rejects.toThrow('not in frames');
});

test('a failure in a stream of progress needs no message', async () => {
  await expect(followProgress(Readable.from(['{"errorDetail":{"code":7}}']))).rejects.toThrow('error 7');
});

test('a swarm gets the identity token, and a service that is gone does not keep the secret', async () => {
  const ours = [{ ID: 'id', Spec: { Labels: { 'synobuild.swarm-owner': ownerMark() } } }];
  const answers = {
    'GET /version': { Os: 'linux', ApiVersion: '1.41' },
    'POST /secrets/create': { ID: 'id' },
    'POST /services/create': { ID: 'id' },
    'GET /tasks': [{ Status: { State: 'complete' } }],
    'GET /nodes': [],
    'GET /services': ours,
    'GET /secrets': ours,
  };
  const seen = {};
  const address = await serve(({ method, url, headers }, response) => {
    const call = `${method} ${url.replace(/^\/v1\.41|\?.*/g, '')}`;
    seen[call] = headers;
    response.writeHead(answers[call] ? 200 : 404).end(JSON.stringify(answers[call] ?? {}));
  });
  await runJobs(await findEngine({ DOCKER_HOST: address }), 1, {
    ticket: { address: { host: 'nas:5000' }, access: { identityToken: 'it' } },
    note() {},
  });
  expect(JSON.parse(Buffer.from(seen['POST /services/create']['x-registry-auth'], 'base64url'))).toEqual({
    identitytoken: 'it',
    serveraddress: 'nas:5000',
  });
  expect(Object.keys(seen)).toContain('DELETE /secrets/id');
});
