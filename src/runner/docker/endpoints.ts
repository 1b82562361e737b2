import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { machineFault } from '../../core/diagnostic';
import { readJson } from '../../store/store';

export interface Endpoint {
  /** As in DOCKER_HOST. */
  url: string;
  /** The setting that named it. Absent for a usual place that we merely try. */
  namedBy?: string;
  tls?: { ca?: Buffer; cert?: Buffer; key?: Buffer; verify: boolean };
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
    throw machineFault('docker-context', `There is no Docker context "${name}", which ${namedBy} names`, {
      hint: 'Choose one from "docker context ls", or use --runner local.',
    });
  }
  const tlsFolder = join(configFolder, 'contexts', 'tls', id, 'docker');
  const secure = existsSync(tlsFolder) || docker.SkipTLSVerify;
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

  if (process.platform === 'win32') return [{ url: 'npipe:////./pipe/docker_engine' }];
  const runtime = env.XDG_RUNTIME_DIR;
  return [
    '/var/run/docker.sock',
    ...(runtime ? [join(runtime, 'docker.sock'), join(runtime, 'podman', 'podman.sock')] : []),
    join(home, '.docker', 'run', 'docker.sock'),
  ].map((path) => ({ url: `unix://${path}` }));
}
