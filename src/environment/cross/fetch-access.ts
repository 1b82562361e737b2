import { homedir } from 'node:os';
import { join } from 'node:path';
import { stringify } from 'smol-toml';
import type { Language } from '../../catalog/languages';
import type { TreeEntry } from '../../collections/file-tree';
import { readIfThere } from '../../system/files';
import { parseToml, tableAt, type Table } from '../../workspace/manifests';
import { proxyVariables } from '../apt';

const VARIABLES: Record<Language, RegExp> = {
  go: /^GO(PROXY|NOPROXY|PRIVATE|INSECURE)$/,
  rust: /^CARGO_(REGISTRIES_\w+_(INDEX|TOKEN|PROTOCOL)|REGISTRY_TOKEN|HTTP_(PROXY|TIMEOUT|MULTIPLEXING)|NET_RETRY)$/,
};
const CERTIFICATES = '/etc/ssl/certs/ca-certificates.crt';

/** Only where crates are. The rest of a Cargo configuration can name programs, which must not run beside credentials. */
export function addressesIn(text: string, file: string): string {
  const config = parseToml(text, file);
  const only = (table: Table, keys: string[]): Table =>
    Object.fromEntries(Object.entries(table).filter(([key]) => keys.includes(key)));
  const each = (name: string, keys: string[]): Table =>
    Object.fromEntries(Object.entries(tableAt(config, name)).map(([key, value]) => [key, only(tableAt(value), keys)]));
  return stringify({
    source: each('source', ['registry', 'replace-with', 'git', 'branch', 'tag', 'rev']),
    registries: each('registries', ['index', 'token', 'protocol']),
    patch: tableAt(config, 'patch'),
    http: only(tableAt(config, 'http'), ['proxy', 'timeout', 'multiplexing']),
  });
}

function settingsFiles(language: Language): Record<string, string> {
  const { GOENV, XDG_CONFIG_HOME, NETRC, CARGO_HOME = join(homedir(), '.cargo') } = process.env;
  if (language === 'go') {
    const settings = readIfThere(GOENV ?? join(XDG_CONFIG_HOME ?? join(homedir(), '.config'), 'go', 'env'));
    const lines = settings.split('\n').filter((line) => VARIABLES.go.test(line.split('=')[0] ?? ''));
    return { 'go.env': `${lines.join('\n')}\n`, netrc: readIfThere(NETRC ?? join(homedir(), '.netrc')) };
  }
  const config = join(CARGO_HOME, 'config.toml');
  return {
    'home/config.toml': addressesIn(readIfThere(config) || readIfThere(join(CARGO_HOME, 'config')), config),
    'home/credentials.toml': readIfThere(join(CARGO_HOME, 'credentials.toml')),
  };
}

/** How the user reaches proxies and registries. It may hold passwords, so `folder` must be in our private one. */
export function fetchAccess(language: Language, passed: Record<string, string>, folder: string): TreeEntry[] {
  const all = { ...process.env, ...passed };
  const own = Object.entries(all).filter(([name]) => VARIABLES[language].test(name));
  const variables = [...own, ...Object.entries(proxyVariables(all))].filter(([, value]) => value);
  const extra = readIfThere(process.env.NODE_EXTRA_CA_CERTS) + readIfThere(process.env.SSL_CERT_FILE ?? CERTIFICATES);
  const files = {
    ...settingsFiles(language),
    'certificates.pem': extra,
    variables: variables.map((pair) => `${pair.join('=')}\0`).join(''),
  };
  return Object.entries(files).map(([name, content]) => ({ path: `${folder}/${name}`, content }));
}
