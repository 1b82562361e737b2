export interface RegistryAddress {
  host: string;
  repository: string;
  /** Without TLS. */
  plain: boolean;
}

const NAME_PART = '[a-z0-9]+(?:(?:\\.|__?|-+)[a-z0-9]+)*';
const ADDRESS = new RegExp(
  `^oci(\\+http)?://([\\w.-]+(?::\\d+)?|\\[[\\da-f:]+\\](?::\\d+)?)/(${NAME_PART}(?:/${NAME_PART})*)/?$`,
);

export const DOCKER_HUB = 'docker.io';
const DOCKER_HUB_API = 'registry-1.docker.io';
const DOCKER_HUB_NAMES = [DOCKER_HUB, DOCKER_HUB_API, 'index.docker.io'];

export const ADDRESS_FORM = 'oci://HOST/REPOSITORY in lower case, or oci+http:// for a registry without TLS';

export function parseAddress(text: string): RegistryAddress | undefined {
  const [, plain, host, repository] = ADDRESS.exec(text) ?? [];
  if (!host || !repository || !URL.canParse(`https://${host}`)) return undefined;
  if (!DOCKER_HUB_NAMES.includes(host.toLowerCase())) return { host, repository, plain: Boolean(plain) };
  const named = repository.includes('/') ? repository : `library/${repository}`;
  return { host: DOCKER_HUB, repository: named, plain: Boolean(plain) };
}

export function apiHostOf({ host }: RegistryAddress): string {
  return host === DOCKER_HUB ? DOCKER_HUB_API : host;
}

/** An engine takes a host with no dot or port for a user of Docker Hub, and would pull from there. */
export function imageName({ host, repository, plain }: RegistryAddress, tag: string): string {
  const port = /[.:]|^localhost$/.test(host) ? '' : plain ? ':80' : ':443';
  return `${host}${port}/${repository}:${tag}`;
}
