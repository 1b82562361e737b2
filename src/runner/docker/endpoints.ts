import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { machineFault } from '../../diagnostics/diagnostic';
import { listFolder, readJson } from '../../store/store';

export interface Endpoint {
  /** As in DOCKER_HOST. */
  url: string;
  /** The setting that named it. Absent for a usual place that we merely try. */
  namedBy?: string;
  tls?: { ca?: Buffer; cert?: Buffer; key?: Buffer; verify: boolean };
}

const DEFAULT_SOCKET = '/var/run/docker.sock';
const DEFAULT_PIPE = '//./pipe/docker_engine';
/** The docker CLI takes this one with TLS too. */
const DEFAULT_PORT = '2375';

/** Fills in what the docker CLI lets an address leave out. */
export function fullAddress(text: string): string {
  const [, scheme = 'tcp', rest = ''] = /^(?:(\w+):\/\/)?(.*)/.exec(text.trim()) ?? [];
  if (scheme === 'unix') return `unix://${rest || DEFAULT_SOCKET}`;
  if (scheme === 'npipe') return `npipe://${rest || DEFAULT_PIPE}`;
  const parts = scheme === 'tcp' && /^(\[.*\]|[^:/]*)(?::(\d*))?(\/.*)?$/.exec(rest);
  if (!parts) return `${scheme}://${rest}`;
  const [, host, port, path = ''] = parts;
  return `tcp://${host || 'localhost'}:${port || DEFAULT_PORT}${path}`;
}

function readTls(folder: string, verify: boolean): Endpoint['tls'] {
  const read = (name: string): Buffer | undefined =>
    existsSync(join(folder, name)) ? readFileSync(join(folder, name)) : undefined;
  return { ca: read('ca.pem'), cert: read('cert.pem'), key: read('key.pem'), verify };
}

function contextEndpoint(configFolder: string, name: string, namedBy: string): Endpoint {
  const id = createHash('sha256').update(name).digest('hex');
  const meta = readJson(join(configFolder, 'contexts', 'meta', id, 'meta.json')) as
    { Endpoints?: { docker?: { Host?: string; SkipTLSVerify?: boolean } } } | undefined;
  const docker = meta?.Endpoints?.docker;
  if (!docker?.Host) {
    const hint = 'Choose one from "docker context ls", or use --runner local.';
    throw machineFault('docker-context', `There is no Docker context "${name}", which ${namedBy} names`, { hint });
  }
  const tlsFolder = join(configFolder, 'contexts', 'tls', id, 'docker');
  const secure = listFolder(tlsFolder).length > 0 || docker.SkipTLSVerify;
  return {
    url: docker.Host,
    namedBy: `the Docker context "${name}"`,
    tls: secure ? readTls(tlsFolder, !docker.SkipTLSVerify) : undefined,
  };
}

/** Where to look for an engine. The docker CLI's order: DOCKER_HOST, DOCKER_CONTEXT, the current context, the default. */
export function engineEndpoints(env: NodeJS.ProcessEnv): Endpoint[] {
  const home = env.HOME ?? homedir();
  const configFolder = env.DOCKER_CONFIG || join(home, '.docker');
  if (env.DOCKER_HOST) {
    const secure = env.DOCKER_TLS_VERIFY || env.DOCKER_TLS;
    const tls = secure ? readTls(env.DOCKER_CERT_PATH || configFolder, Boolean(env.DOCKER_TLS_VERIFY)) : undefined;
    return [{ url: env.DOCKER_HOST, namedBy: 'DOCKER_HOST', tls }];
  }

  const configFile = join(configFolder, 'config.json');
  const context =
    env.DOCKER_CONTEXT || (readJson(configFile) as { currentContext?: string } | undefined)?.currentContext;
  if (context && context !== 'default') {
    return [contextEndpoint(configFolder, context, env.DOCKER_CONTEXT ? 'DOCKER_CONTEXT' : configFile)];
  }

  if (process.platform === 'win32') return [{ url: `npipe://${DEFAULT_PIPE}` }];
  const runtime = env.XDG_RUNTIME_DIR;
  return [
    DEFAULT_SOCKET,
    ...(runtime ? [join(runtime, 'docker.sock'), join(runtime, 'podman', 'podman.sock')] : []),
    join(home, '.docker', 'run', 'docker.sock'),
  ].map((path) => ({ url: `unix://${path}` }));
}
