import { existsSync } from 'node:fs';
import type { Agent as HttpAgent } from 'node:http';
import { Agent } from 'node:https';
import type Docker from 'dockerode';
import { machineFault, messageOf } from '../../core/diagnostic';
import { compareVersions } from '../../core/order';
import { engineEndpoints, type Endpoint } from './endpoints';
import { sshAgent } from './ssh-agent';

export const NO_ENGINE = 'no-engine';
/** The API version that we are written against. Newer engines have dropped it, and get their oldest. */
const API_VERSION = '1.41';
const PROBE_TIMEOUT_MS = 5000;
/** dockerode lets these override its options, and throws on some values. */
const MODEM_VARIABLES = ['DOCKER_HOST', 'DOCKER_TLS_VERIFY', 'DOCKER_CERT_PATH', 'DOCKER_CLIENT_TIMEOUT'];

function connectionOptions({ url, tls }: Endpoint): Docker.DockerOptions & { agent?: HttpAgent } {
  const socketPath = /^(?:unix|npipe):\/\/(.+)/.exec(url)?.[1];
  if (socketPath) {
    if (url.startsWith('unix') && !existsSync(socketPath)) throw new Error('there is no such socket');
    return { socketPath };
  }
  const address = new URL(url.includes('://') ? url : `tcp://${url}`);
  if (address.protocol === 'ssh:')
    return { socketPath: undefined, protocol: 'http', host: 'localhost', agent: sshAgent(address) };
  if (address.protocol !== 'tcp:') throw new Error('only unix://, npipe://, tcp:// and ssh:// are supported');
  const common = { socketPath: undefined, host: address.hostname, port: address.port || (tls ? 2376 : 2375) };
  if (!tls) return { ...common, protocol: 'http' };
  const { verify, ...files } = tls;
  return { ...common, protocol: 'https', ...files, agent: new Agent({ ...files, rejectUnauthorized: verify }) };
}

async function connect(endpoint: Endpoint): Promise<Docker> {
  const options = connectionOptions(endpoint);
  const Client = (await import('dockerode')).default;
  const create = (extra: Docker.DockerOptions): Docker => {
    const saved = process.env;
    process.env = Object.fromEntries(Object.entries(saved).filter(([name]) => !MODEM_VARIABLES.includes(name)));
    try {
      return new Client({ ...options, ...extra });
    } finally {
      process.env = saved;
    }
  };
  const engine = await create(endpoint.url.startsWith('ssh:') ? {} : { timeout: PROBE_TIMEOUT_MS }).version();
  if (engine.Os !== 'linux') throw new Error('it does not run Linux containers');
  const newest = compareVersions(engine.ApiVersion, API_VERSION) < 0 ? engine.ApiVersion : API_VERSION;
  const version = compareVersions(engine.MinAPIVersion || '0', newest) > 0 ? engine.MinAPIVersion : newest;
  return create({ version: `v${version}` });
}

/** The first engine that answers. If none does, the fault says why for each. */
export async function findEngine(env: NodeJS.ProcessEnv): Promise<Docker> {
  const reasons: string[] = [];
  for (const endpoint of engineEndpoints(env)) {
    try {
      return await connect(endpoint);
    } catch (thrown) {
      const reason = `${endpoint.url}: ${messageOf(thrown)}`;
      if (endpoint.namedBy) {
        throw machineFault('engine-down', `The engine that ${endpoint.namedBy} names does not answer: ${reason}`, {
          hint: 'Start that engine, correct the setting, or use --runner local.',
        });
      }
      reasons.push(reason);
    }
  }
  throw machineFault(NO_ENGINE, 'No Docker or Podman engine answers', {
    hint: ['Start one, set DOCKER_HOST, or use --runner local. Tried:', ...reasons].join('\n'),
  });
}
