import { spawn } from 'node:child_process';
import { join } from 'node:path';
import { asRoot, startEngine, stopEngine } from '../../tools/engine/engine.cjs';
import { registryCommand, startService } from '../support/services';
import { DOCKER_HOST, output, REPOSITORY, tempFolder, until, Workspace, writeFiles } from '../support/workspace';

const NAME = `synobuild-test-${process.pid}`;
const REGISTRY = '10.77.0.1:5000';
const SETTINGS =
  'runner: local\nnightly: { projects: myproject, dsm: 5.0, platforms: [x64, bromolow] }\nprojects: { libfoo-1.0: { share: false } }';
const network = (action) =>
  output(...asRoot, 'bash', join(REPOSITORY, 'test', 'support', 'swarm-network.sh'), action, NAME);
const onManager = [
  ...asRoot,
  'nsenter',
  `--net=/run/netns/${NAME}-1`,
  `--setuid=${process.getuid()}`,
  `--setgid=${process.getgid()}`,
];
const folders = [];
let hosts, stopRegistry;

const docker = (node, ...args) => output('docker', '--host', hosts[node], ...args).trim();
const digests = ({ packages }) => packages.map(({ sha256 }) => sha256);

function nightlyOnSwarm(workspace, ...more) {
  const args = [
    'nightly',
    '--json',
    '--swarm',
    '--swarm-socket',
    '/run/node/docker.sock',
    '--cache',
    `oci+http://${REGISTRY}/builds`,
    ...more,
  ];
  const env = [
    `SYNOBUILD_HOME=${workspace.home}`,
    `HOME=${workspace.home}`,
    `DOCKER_HOST=${hosts[0]}`,
    `PATH=${process.env.PATH}`,
  ];
  const [program, ...rest] = [
    ...onManager,
    'env',
    '-i',
    ...env,
    process.execPath,
    join(REPOSITORY, 'bin', 'synobuild'),
    ...args,
  ];
  const child = spawn(program, rest, { cwd: workspace.root });
  const seen = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) child[name].on('data', (text) => (seen[name] += text));
  return {
    seen,
    done: new Promise((resolve) =>
      child.on('close', () => resolve({ ...JSON.parse(seen.stdout), stderr: seen.stderr })),
    ),
  };
}

function examples() {
  const workspace = Workspace.withExamples();
  writeFiles(workspace.root, { 'synobuild.yaml': SETTINGS });
  return workspace;
}

(DOCKER_HOST ? describe : describe.skip)('a swarm of two nodes', () => {
  beforeAll(async () => {
    network('up');
    stopRegistry = await startService([...onManager, ...registryCommand(tempFolder(), REGISTRY)]);
    folders.push(tempFolder(), tempFolder());
    const settings = { 'insecure-registries': [REGISTRY] };
    hosts = await Promise.all(
      folders.map((folder, index) => startEngine(folder, { node: `${NAME}-${index + 1}`, settings })),
    );
    docker(0, 'swarm', 'init', '--advertise-addr', '10.77.0.1', '--dispatcher-heartbeat', '3s');
    docker(1, 'swarm', 'join', '--token', docker(0, 'swarm', 'join-token', '--quiet', 'worker'), '10.77.0.1:2377');
    await until(() => docker(0, 'node', 'ls', '--format={{.Status}}') === 'Ready\nReady');
  });

  afterAll(async () => {
    await Promise.all(folders.map((folder) => stopEngine(folder)));
    await stopRegistry?.();
    network('down');
  });

  test('gives the same bytes as one machine, with both nodes at work though one is paused, and cleans up', async () => {
    const { seen, done } = nightlyOnSwarm(examples());
    await until(() => new Set(seen.stderr.match(/(?<=is \w+ on ).*/g)).size === 2 || seen.stdout);
    docker(0, 'node', 'update', '--availability=pause', `${NAME}-2`);
    const result = await done;
    docker(0, 'node', 'update', '--availability=active', `${NAME}-2`);
    expect(result.stderr).not.toContain('starts again');
    expect(result).toMatchObject({ ok: true, runner: null, diagnostics: [] });
    expect(digests(result)).toEqual(digests(await examples().json(['nightly'])));
    expect(new Set(result.stderr.match(/is complete on .*/g)).size).toBe(2);
    expect([docker(0, 'service', 'ls', '--quiet'), docker(0, 'secret', 'ls', '--quiet')]).toEqual(['', '']);
  }, 600_000);

  test('survives the loss of a node', async () => {
    const { seen, done } = nightlyOnSwarm(examples().project('libfoo-1.0', { build: 'sleep 5; make' }));
    await until(() => seen.stderr.includes(`is running on ${NAME}-2`) || seen.stdout);
    output(...asRoot, 'ip', '-n', `${NAME}-2`, 'link', 'set', 'wire', 'down');
    expect(await done).toMatchObject({
      ok: true,
      runner: null,
      packages: [{}, {}],
      stderr: expect.stringContaining('starts again: its node is lost'),
    });
  }, 600_000);
});
