import { machineFault } from '../../diagnostics/diagnostic';
import { readIfThere } from '../../support/files';
import { findProgram, runProcess } from '../../support/process';

/** unshare's flags. */
export const AS_ROOT = ['--user', '--map-root-user'];
// Nothing of the user's environment, such as TAR_OPTIONS or BASH_ENV, may shape a layer.
export const HOST_ENV = { PATH: `${process.env.PATH ?? ''}:/usr/bin:/bin`, LC_ALL: 'C' };

const INSTALLERS = { 'apt-get': 'install', dnf: 'install', zypper: 'install', pacman: '-S', apk: 'add' };

/** Each setting by which a system forbids user namespaces, with that value and one that allows them. */
const SWITCHES = [
  ['kernel.apparmor_restrict_unprivileged_userns', '1', '0'],
  ['kernel.unprivileged_userns_clone', '0', '1'],
  ['user.max_user_namespaces', '0', '15000'],
];

/** For the host's own package manager. */
export function installCommand(packages: readonly string[]): string {
  const found = Object.entries(INSTALLERS).find(([name]) => findProgram(name, HOST_ENV.PATH));
  const [program, verb] = found ?? ['apt-get', 'install'];
  return `sudo ${program} ${verb} ${packages.join(' ')}`;
}

function namespaceHint(): string {
  const valueOf = (name = ''): string => readIfThere(`/proc/sys/${name.replace('.', '/')}`).trim();
  const [name, , allowing] = SWITCHES.find(([one, forbidding]) => valueOf(one) === forbidding) ?? [];
  if (name) return `Run: sudo sysctl ${name}=${allowing}`;
  return [
    'On Ubuntu, run: sudo sysctl kernel.apparmor_restrict_unprivileged_userns=0',
    'In a container, start it with: --security-opt seccomp=unconfined --security-opt apparmor=unconfined',
  ].join('\n');
}

export async function checkNamespaces(): Promise<void> {
  const { status, tail } = await runProcess('unshare', [...AS_ROOT, '--mount', 'true'], { env: HOST_ENV });
  if (status !== 0) {
    const message = `The local runner needs user namespaces, which this system refuses: ${tail}`;
    throw machineFault('no-sandbox', message, { hint: `${namespaceHint()}\nOr use --runner docker.` });
  }
}
