import { readFileSync } from 'node:fs';
import { debianPlaces, placeVariables } from '../debian/mirror';
import type { TreeEntry } from '../support/file-tree';
import { SUITE_VARIABLES } from '../debian/releases';
import { proxyFor } from '../http/proxy';
import { assetPath } from '../support/assets';
import { findProgram, runProcess } from '../support/process';

/** The proxies as apt and compilers' own tools read them. Only apt needs `mirror`, as its no_proxy knows no ranges. */
export function proxyVariables(env: NodeJS.ProcessEnv = process.env, mirror = ''): Record<string, string> {
  const exempting = URL.canParse(mirror) ? new URL(mirror).hostname : undefined;
  const proxies = ['http', 'https'].flatMap((scheme) => {
    const url = new URL(`${scheme}://${exempting ?? 'localhost'}`);
    const proxy = proxyFor(url, exempting ? env : { ...env, no_proxy: '', NO_PROXY: '' });
    // apt has only the kind of SOCKS that resolves names.
    return proxy ? [[`${scheme}_proxy`, proxy.href.replace(/^socks5:/, 'socks5h:')] as const] : [];
  });
  return { ...Object.fromEntries(proxies), no_proxy: env.no_proxy || env.NO_PROXY || '' };
}

/** Those of the host's apt that decide whether a mirror can be reached. */
export async function aptOptions(): Promise<string> {
  let options = '';
  if (findProgram('apt-config')) {
    await runProcess('bash', [assetPath('src/toolchains/apt-options.sh')], {
      onOutput: (chunk) => void (options += chunk.toString()),
    });
  }
  return options;
}

/** How the host reaches Debian's mirrors. It may hold a password, so `folder` must be in our private one. */
export async function aptSettings(folder: string, mirror?: string): Promise<TreeEntry[]> {
  const places = { ...debianPlaces(), ...(mirror && { mirror }) };
  const options = await aptOptions();
  const all = { ...proxyVariables(process.env, places.mirror), ...SUITE_VARIABLES, ...placeVariables(places) };
  const variables = Object.entries(all).flatMap(([name, value]) => (value ? `${name}=${value}\0` : []));
  return [
    { path: `${folder}/apt.conf`, content: options },
    { path: `${folder}/mirrors.sh`, content: readFileSync(assetPath('src/debian/mirrors.sh'), 'utf8') },
    { path: `${folder}/variables`, content: variables.join('') },
  ];
}
