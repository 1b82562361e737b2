import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { listFolder, readJson } from '../store';

export interface Access {
  username?: string;
  password?: string;
  /** Certificates that this registry may be signed by. */
  authorities: string[];
}

interface DockerConfig {
  auths?: Record<string, { auth?: string }>;
  credHelpers?: Record<string, string>;
  credsStore?: string;
}

export const DOCKER_HUB = 'registry-1.docker.io';

function loginFor(
  host: string,
  { auths = {}, credHelpers = {}, credsStore }: DockerConfig,
): Omit<Access, 'authorities'> {
  const server = host === DOCKER_HUB ? 'https://index.docker.io/v1/' : host;
  const helper = credHelpers[server] ?? credsStore;
  const answer = helper && spawnSync(`docker-credential-${helper}`, ['get'], { input: server, encoding: 'utf8' });
  if (answer && answer.status === 0) {
    const { Username: username, Secret: password } = JSON.parse(answer.stdout) as Record<string, string>;
    return { username, password };
  }
  const entry = Object.entries(auths).find(
    ([name]) => name === server || name.replace(/^https?:\/\/|\/.*/g, '') === host,
  )?.[1];
  const [username, ...rest] = Buffer.from(entry?.auth ?? '', 'base64')
    .toString()
    .split(':');
  return username ? { username, password: rest.join(':') } : {};
}

/** What `docker login` stored for a registry, and the certificates that Docker trusts for it. */
export function dockerAccess(host: string): Access {
  const folder = process.env.DOCKER_CONFIG || join(homedir(), '.docker');
  const authorities = [join('/etc/docker/certs.d', host), join(folder, 'certs.d', host)].flatMap((certificates) =>
    listFolder(certificates)
      .filter((name) => name.endsWith('.crt'))
      .map((name) => readFileSync(join(certificates, name), 'utf8')),
  );
  return { ...loginFor(host, readJson(join(folder, 'config.json')) ?? {}), authorities };
}
