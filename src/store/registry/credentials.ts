import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { errorCode } from '../../diagnostics/diagnostic';
import { listFolder, readJson } from '../store';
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

function storedIn(auths: Record<string, unknown>, server: string): Credentials {
  const hostOf = (name: string): string => name.replace(/^https?:\/\/|\/.*/g, '');
  const entry = fieldsOf(auths[server] ?? Object.entries(auths).find(([name]) => hostOf(name) === hostOf(server))?.[1]);
  const [, username, password] = /^(.+?):(.*)/s.exec(Buffer.from(textOf(entry.auth) ?? '', 'base64').toString()) ?? [];
  return {
    username: username ?? textOf(entry.username),
    password: password ?? textOf(entry.password),
    identityToken: textOf(entry.identitytoken),
    registryToken: textOf(entry.registrytoken),
  };
}

function loginFor(host: string, { auths, credHelpers, credsStore }: Record<string, unknown>): Credentials {
  const server = host === DOCKER_HUB ? DOCKER_HUB_LOGIN : host;
  const helper = textOf(fieldsOf(credHelpers)[server] ?? credsStore);
  const answer = helper ? askHelper(helper, server) : {};
  return answer.username || answer.identityToken ? answer : { ...answer, ...storedIn(fieldsOf(auths), server) };
}

/** What `docker login` stored for a registry, and the certificates that Docker trusts for it. */
export function dockerAccess(host: string): Access {
  const folder = process.env.DOCKER_CONFIG || join(homedir(), '.docker');
  const authorities = [join('/etc/docker/certs.d', host), join(folder, 'certs.d', host)].flatMap((certificates) =>
    listFolder(certificates)
      .filter((name) => name.endsWith('.crt'))
      .map((name) => readFileSync(join(certificates, name), 'utf8')),
  );
  return { ...loginFor(host, fieldsOf(readJson(join(folder, 'config.json')))), authorities };
}
