import { spawn } from 'node:child_process';
import { openSync, readFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { listen } from './toolkit-server';
import { output, REPOSITORY, tempFolder, writeFiles } from './workspace';

export const SERVERS = join(REPOSITORY, '.cache', 'servers');

export async function freePort() {
  const server = createServer();
  const { port } = new URL(await listen(server));
  await new Promise((resolve) => server.close(resolve));
  return Number(port);
}

const accepts = (address) =>
  new Promise((resolve) => {
    const socket = connect(address, () => resolve(socket.destroy())).on('error', () => resolve(false));
  });

/** Starts a server, waits until it listens at `address`, and returns what stops it. */
export async function startService([program, ...args], address, env = process.env) {
  const log = join(tempFolder(), 'log');
  const child = spawn(program, args, { env, stdio: ['ignore', openSync(log, 'a'), openSync(log, 'a')] });
  const ended = new Promise((resolve) => child.on('close', resolve));
  while (address && !(await accepts(address))) {
    if (child.exitCode !== null) throw new Error(`${program} did not start:\n${readFileSync(log)}`);
    await sleep(50);
  }
  return () => (child.kill(), ended);
}

export function registryCommand(folder, addr, { http = {}, ...more } = {}) {
  const storage = { filesystem: { rootdirectory: folder }, delete: { enabled: true } };
  writeFiles(folder, {
    'config.yml': JSON.stringify({
      version: '0.1',
      log: { level: 'error' },
      storage,
      http: { addr, ...http },
      ...more,
    }),
  });
  return [join(SERVERS, 'usr/bin/docker-registry'), 'serve', join(folder, 'config.yml')];
}

export async function startRegistry(settings) {
  const [folder, port] = [tempFolder(), await freePort()];
  const host = `127.0.0.1:${port}`;
  const stop = await startService(registryCommand(folder, host, settings), { host: '127.0.0.1', port });
  return { folder, host, address: `oci://${host}/builds`, stop };
}

/** A certificate for 127.0.0.1 that is its own authority, under the names that Docker looks for. */
export function makeCertificate() {
  const folder = tempFolder();
  const [cert, key] = ['cert.pem', 'key.pem'].map((name) => join(folder, name));
  output('openssl', 'genrsa', '-out', key, '2048');
  output(
    'openssl',
    'req',
    '-x509',
    '-key',
    key,
    '-out',
    cert,
    '-subj',
    '/CN=test',
    '-addext',
    'subjectAltName=IP:127.0.0.1',
  );
  writeFiles(folder, { 'ca.pem': readFileSync(cert) });
  return { folder, paths: { cert, key }, cert: readFileSync(cert), key: readFileSync(key) };
}
