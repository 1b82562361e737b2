import type { TreeEntry } from '../collections/file-tree';
import { assetPath } from '../system/assets';
import { runProcess } from '../system/process';

export const PROXY_VARIABLES = ['http_proxy', 'https_proxy', 'no_proxy'];

/** How the host reaches Debian's mirror. It may hold a password, so `folder` must be in our private one. */
export async function aptSettings(folder: string): Promise<TreeEntry[]> {
  let options = '';
  await runProcess('bash', [assetPath('src/environment/apt-options.sh')], {
    onOutput: (chunk) => void (options += chunk.toString()),
  });
  const variables = [...PROXY_VARIABLES, 'SYNOBUILD_DEBIAN_MIRROR'].flatMap((name) =>
    process.env[name] ? `${name}=${process.env[name]}\0` : [],
  );
  return [
    { path: `${folder}/apt.conf`, content: options },
    { path: `${folder}/variables`, content: variables.join('') },
  ];
}
