import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { errorCode } from '../../diagnostics/diagnostic';
import { readIfThere } from '../../support/files';
import { listFolder } from '../store';
import { DOCKER_HUB } from './address';
import { fieldsOf, parseObject, textOf } from './answers';

interface Credentials {
  username?: string;
  password?: string;
  /** What some registries give `docker login` in place of the password. It is for their token service alone. */
  identityToken?: string;
  /** Goes to the registry as it is. */
  registryToken?: string;
  /** Why a credential helper gave nothing. It matters only if the registry asks for a login. */
  trouble?: string;
}

export interface Access extends Credentials {
  /** Certificates that this registry may be signed by. */
  authorities: string[];
}

const DOCKER_HUB_LOGIN = 'https://index.docker.io/v1/';
/** The user name by which a helper says that its secret is an identity token. */
const TOKEN_USER = '<token>';
const HELPER_HAS_NONE = 'credentials not found';

function askHelper(helper: string, server: string): Credentials {
  const program = `docker-credential-${helper}`;
  const { status, stdout, error } = spawnSync(program, ['get'], { input: server, encoding: 'utf8', env: process.env });
  if (errorCode(error) === 'ENOENT') return { trouble: `${program} is not installed` };
  if (status !== 0 && stdout?.includes(HELPER_HAS_NONE)) return {};
  const { Username, Secret } = status === 0 ? parseObject(stdout) : {};
  // Its output is not shown, as it may hold the secret.
  if (typeof Secret !== 'string') return { trouble: `${program} fails` };
  return Username === TOKEN_USER ? { identityToken: Secret } : { username: textOf(Username), password: Secret };
}

/** Podman also keeps logins for a repository or a namespace, and the longest that fits counts. */
function storedIn(auths: Record<string, unknown>, server: string, host: string, repository: string): Credentials {
  const hostOf = (name: string): string => name.replace(/^https?:\/\/|\/.*/g, '');
  const paths = repository
    .split('/')
    .map((_, count, parts) => [host, ...parts.slice(0, parts.length - count)].join('/'));
  const isAddress = (name: string): boolean => /^https?:|\/(v[12]\/?)?$/.test(name) && hostOf(name) === hostOf(server);
  const key = [...paths, server, host].find((name) => Object.hasOwn(auths, name)) ?? Object.keys(auths).find(isAddress);
  const entry = fieldsOf(auths[key ?? '']);
  const [, username, password] = /^(.+?):(.*)/s.exec(Buffer.from(textOf(entry.auth) ?? '', 'base64').toString()) ?? [];
  return {
    username: username ?? textOf(entry.username),
    password: password ?? textOf(entry.password),
    identityToken: textOf(entry.identitytoken),
    registryToken: textOf(entry.registrytoken),
  };
}

function loginFor(host: string, repository: string, file: Record<string, unknown>): Credentials {
  const { auths, credHelpers, credsStore } = file;
  const server = host === DOCKER_HUB ? DOCKER_HUB_LOGIN : host;
  const helper = textOf(fieldsOf(credHelpers)[server] ?? fieldsOf(credHelpers)[host] ?? credsStore);
  const answer = helper ? askHelper(helper, server) : {};
  if (answer.username || answer.identityToken) return answer;
  return { ...answer, ...storedIn(fieldsOf(auths), server, host, repository) };
}

/** Those that a variable names come first, as a CI job sets them for itself. */
function loginFiles(docker: string, containers: string): Record<string, unknown>[] {
  const { DOCKER_AUTH_CONFIG = '', REGISTRY_AUTH_FILE, XDG_RUNTIME_DIR } = process.env;
  const session = XDG_RUNTIME_DIR ? join(XDG_RUNTIME_DIR, 'containers') : `/run/containers/${process.getuid?.()}`;
  const podman = REGISTRY_AUTH_FILE ? [] : [session, containers].map((folder) => join(folder, 'auth.json'));
  const files = [...(REGISTRY_AUTH_FILE ? [REGISTRY_AUTH_FILE] : []), join(docker, 'config.json'), ...podman];
  const read = (file: string): Record<string, unknown> => parseObject(readIfThere(file));
  return [parseObject(DOCKER_AUTH_CONFIG), ...files.map(read)];
}

/** The login that Docker, Podman or GitLab CI has for a registry, and the certificates that the first two trust for it. */
export function dockerAccess(host: string, repository = ''): Access {
  const docker = process.env.DOCKER_CONFIG || join(homedir(), '.docker');
  const containers = join(process.env.XDG_CONFIG_HOME || join(homedir(), '.config'), 'containers');
  const authorities = ['/etc/docker', docker, '/etc/containers', containers]
    .map((folder) => join(folder, 'certs.d', host))
    .flatMap((folder) =>
      listFolder(folder).flatMap((name) => (name.endsWith('.crt') ? readFileSync(join(folder, name), 'utf8') : [])),
    );
  let trouble: string | undefined;
  for (const file of loginFiles(docker, containers)) {
    const login = loginFor(host, repository, file);
    if (login.username || login.identityToken || login.registryToken) return { ...login, authorities };
    trouble ??= login.trouble;
  }
  return { trouble, authorities };
}
