import { machineFault } from '../../diagnostics/diagnostic';
import { runProcess } from '../../system/process';

/** unshare's flags. */
export const AS_ROOT = ['--user', '--map-root-user'];
// Nothing of the user's environment, such as TAR_OPTIONS or BASH_ENV, may shape a layer.
export const HOST_ENV = { PATH: `${process.env.PATH ?? ''}:/usr/bin:/bin`, LC_ALL: 'C' };

export async function checkNamespaces(): Promise<void> {
  const { status, tail } = await runProcess('unshare', [...AS_ROOT, '--mount', 'true'], { env: HOST_ENV });
  if (status !== 0) {
    throw machineFault('no-sandbox', `The local runner needs user namespaces, which this system refuses: ${tail}`, {
      hint: [
        'On Ubuntu, run: sudo sysctl kernel.apparmor_restrict_unprivileged_userns=0',
        'In a container, start it with: --security-opt seccomp=unconfined --security-opt apparmor=unconfined',
        'Or use --runner docker.',
      ].join('\n'),
    });
  }
}
