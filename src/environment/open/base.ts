import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { once } from '../../collections/memo';
import { assetPath } from '../../system/assets';
import { machineFault } from '../../diagnostics/diagnostic';
import { digestOf } from '../../system/digest';
import { findProgram, runProcess } from '../../system/process';
import { LAYER_FILES } from '../../store/layer';
import type { Part, PartContext } from '../part';

const RECIPE_FILES = ['packages.txt', 'dpkg.cfg', 'prepare-root.sh'];
/** mmdebstrap quotes the shell text of each hook, which tells a user nothing. */
const HOOK_ANNOUNCEMENT = /^I: running .*hook.*/gm;

async function bootstrap(tar: string, context: PartContext): Promise<void> {
  const { status, tail } = await runProcess(
    'bash',
    [assetPath('src/environment/open/bootstrap-base.sh'), assetPath('docker'), tar],
    {
      signal: context.signal,
      onOutput: (chunk) => context.progress(chunk.toString().replace(HOOK_ANNOUNCEMENT, '').replace(/^I: /gm, '')),
      // mmdebstrap has mounts to undo.
      stopWith: 'SIGINT',
    },
  );
  if (status === 0) return;
  throw machineFault(
    'deploy-base',
    `mmdebstrap could not make the Debian base:\n${tail.split('\n').slice(-8).join('\n')}`,
    {
      hint:
        'Check the network and the free space in /tmp. SYNOBUILD_DEBIAN_MIRROR names another mirror. ' +
        'An ordinary user needs the uidmap package and a line in /etc/subuid and /etc/subgid.',
    },
  );
}

/** Debian 12 with the usual build tools. */
export const basePart = once((): Part => {
  return {
    key: digestOf(['debian-12', RECIPE_FILES.map((name) => readFileSync(assetPath('docker', name), 'utf8'))]),
    title: 'Debian 12 base',
    downloads: true,
    below: [],
    async make(folder: string, context: PartContext): Promise<void> {
      const tar = join(folder, LAYER_FILES);
      if (findProgram('mmdebstrap')) return bootstrap(tar, context);
      const runner = await context.runner();
      if (runner.buildRoot) {
        return runner.buildRoot(assetPath('docker'), tar, (text) => context.progress(text), context.signal);
      }
      throw machineFault('deploy-base', 'The local runner needs mmdebstrap to make the Debian base', {
        hint: 'Run: sudo apt-get install mmdebstrap uidmap debian-archive-keyring. Or start Docker, which needs none of them.',
      });
    },
  };
});
