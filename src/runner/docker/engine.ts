import { existsSync } from 'node:fs';
import type { Agent as HttpAgent } from 'node:http';
import { Agent } from 'node:https';
import type Docker from 'dockerode';
import { machineFault, messageOf } from '../../diagnostics/diagnostic';
import { compareVersions } from '../../support/order';
import { engineEndpoints, fullAddress, type Endpoint } from './endpoints';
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
  const address = new URL(url);
  if (address.protocol === 'ssh:')
    return { socketPath: undefined, protocol: 'http', host: 'localhost', agent: sshAgent(address) };
  if (address.protocol !== 'tcp:') throw new Error('only unix://, npipe://, tcp:// and ssh:// are supported');
  const common = { socketPath: undefined, host: address.hostname, port: address.port };
  if (!tls) return { ...common, protocol: 'http' };
  const { verify, ...files } = tls;
  return { ...common, protocol: 'https', ...files, agent: new Agent({ ...files, rejectUnauthorized: verify }) };
}

async function connect(endpoint: Endpoint): Promise<Docker> {
  const url = fullAddress(endpoint.url);
  const options = connectionOptions({ ...endpoint, url });
  // Behind a proxy, the API may lie below a path. dockerode has no option for one, but puts `version` first.
  const base = url.startsWith('tcp:') ? new URL(url).pathname.split('/').filter(Boolean) : [];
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
  // ssh may be asking for a passphrase.
  const timeout = url.startsWith('ssh:') ? undefined : PROBE_TIMEOUT_MS;
  const engine = await create({ version: base.join('/'), timeout }).version();
  if (engine.Os !== 'linux') throw new Error('it does not run Linux containers');
  const newest = compareVersions(engine.ApiVersion, API_VERSION) < 0 ? engine.ApiVersion : API_VERSION;
  const version = compareVersions(engine.MinAPIVersion || '0', newest) > 0 ? engine.MinAPIVersion : newest;
  return create({ version: [...base, `v${version}`].join('/') });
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
  const hint = ['Start one, set DOCKER_HOST, or use --runner local. Tried:', ...reasons].join('\n');
  throw machineFault(NO_ENGINE, 'No Docker or Podman engine answers', { hint });
}
