// A Docker engine of our own, for the tests and the benchmark.
const { spawn, spawnSync } = require('node:child_process');
const { existsSync, openSync, readFileSync, writeFileSync } = require('node:fs');
const { get } = require('node:http');
const { join } = require('node:path');
const { setTimeout: sleep } = require('node:timers/promises');

const asRoot = process.getuid() === 0 ? [] : ['sudo', '-n'];

function runAsRoot(...command) {
  const [program, ...args] = [...asRoot, ...command];
  return spawnSync(program, args).status === 0;
}

const answers = (socketPath) =>
  new Promise((resolve) => {
    get({ socketPath, path: '/_ping' }, (reply) => resolve(reply.resume().statusCode === 200)).on('error', () =>
      resolve(false),
    );
  });

/** Keeps all its files in `folder`, and resolves to its DOCKER_HOST. */
async function startEngine(folder, { node = '', settings = {} } = {}) {
  const at = (name) => join(folder, name);
  writeFileSync(at('daemon.json'), JSON.stringify(settings));
  const log = openSync(at('dockerd.log'), 'w');
  const [program, ...args] = [
    ...asRoot,
    // In a network of its own, with a containerd of its own, so that it touches nothing of an engine on the host.
    ...['bash', join(__dirname, 'dockerd.sh'), folder, node, '--config-file', at('daemon.json')],
    ...['--host', `unix://${at('docker.sock')}`, '--group', String(process.getgid())],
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
  return `unix://${at('docker.sock')}`;
}

/** Stops the engine of `folder`, if it has one, and removes the folder. */
async function stopEngine(folder) {
  const pidFile = join(folder, 'dockerd.pid');
  if (existsSync(pidFile)) {
    runAsRoot('kill', readFileSync(pidFile, 'utf8').trim());
    for (let tries = 0; existsSync(pidFile) && tries < 300; tries++) await sleep(100);
  }
  if (runAsRoot('rm', '-rf', '--one-file-system', folder)) return;
  spawnSync('chmod', ['-R', 'u+rwX', folder]);
  spawnSync('rm', ['-rf', '--one-file-system', folder]);
}

const canBeRoot = () => runAsRoot('true');

module.exports = { asRoot, canBeRoot, startEngine, stopEngine };
