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

export const ADDRESS_FORM = 'oci://HOST/REPOSITORY in lower case, or oci+http:// for a registry without TLS';

export function parseAddress(text: string): RegistryAddress | undefined {
  const [, plain, host, repository] = ADDRESS.exec(text) ?? [];
  return host && repository ? { host, repository, plain: Boolean(plain) } : undefined;
}
