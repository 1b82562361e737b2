import { spawn, spawnSync } from 'node:child_process';
import { chmodSync, existsSync, mkdtempSync, openSync, readFileSync, writeFileSync } from 'node:fs';
import { get } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

export const asRoot = process.getuid() === 0 ? [] : ['sudo', '-n'];

const answers = (socketPath) =>
  new Promise((resolve) => {
    get({ socketPath, path: '/_ping' }, (reply) => resolve(reply.resume().statusCode === 200)).on('error', () =>
      resolve(false),
    );
  });

/** Makes the folder that all tests work in, and starts the one engine that they may talk to. */
export default async function startEngine() {
  const folder = mkdtempSync(join(tmpdir(), 'synobuild-test-'));
  chmodSync(folder, 0o755);
  process.env.TEST_FOLDER = folder;
  if (asRoot.length > 0 && spawnSync('sudo', ['-n', 'true']).status !== 0 && !process.env.CI) {
    console.warn('\ndockerd needs root and sudo asks for a password, so the docker runner is not tested.');
    return;
  }

  const at = (name) => join(folder, name);
  writeFileSync(at('daemon.json'), '{}');
  const log = openSync(at('dockerd.log'), 'w');
  const [program, ...args] = [
    ...asRoot,
    // In a network of its own, with a containerd of its own, so that it touches nothing of an engine on the host.
    ...['bash', join(__dirname, 'dockerd.sh')],
    ...[
      '--config-file',
      at('daemon.json'),
      '--host',
      `unix://${at('docker.sock')}`,
      '--group',
      String(process.getgid()),
    ],
    ...['--data-root', at('docker'), '--exec-root', at('exec'), '--pidfile', at('dockerd.pid')],
    ...['--bridge=none', '--iptables=false'],
  ];
  const engine = spawn(program, args, { stdio: ['ignore', log, log] });
  engine.unref();
  for (let tries = 0; !existsSync(at('docker.sock')) || !(await answers(at('docker.sock'))); tries++) {
    if (tries > 600 || engine.exitCode !== null)
      throw new Error(`dockerd did not start:\n${readFileSync(at('dockerd.log'))}`);
    await sleep(100);
  }
  process.env.TEST_DOCKER_HOST = `unix://${at('docker.sock')}`;
}
