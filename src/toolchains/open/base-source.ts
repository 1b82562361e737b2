// Which way this host gets the packages of the base.
import { existsSync } from 'node:fs';
import { knownMirror } from '../../debian/mirror';
import { HOST_MACHINE, type BuildMachine } from '../../runner/build-machine';
import { readIfThere } from '../../support/files';
import { findProgram } from '../../support/process';
import { aptOptions } from '../apt';

/** Without root, it needs a range of user ids, and on a host that is not Debian, Debian's keys. */
export function canUseMmdebstrap(): boolean {
  if (!findProgram('mmdebstrap') || !existsSync('/usr/share/keyrings/debian-archive-keyring.gpg')) return false;
  if (process.getuid?.() === 0) return true;
  const names = [String(process.getuid?.()), process.env.USER, process.env.LOGNAME];
  const hasRange = (file: string): boolean =>
    readIfThere(file)
      .split('\n')
      .some((line) => line && names.includes(line.split(':')[0]));
  return findProgram('newuidmap') !== undefined && hasRange('/etc/subuid') && hasRange('/etc/subgid');
}

/** mmdebstrap runs here, and a foreign CPU may be that of an engine elsewhere. */
export function hasMmdebstrapFor(machine: BuildMachine): boolean {
  return machine === HOST_MACHINE && canUseMmdebstrap();
}

/** Whether the host fetches the first packages itself. A proxy, certificate or protocol that only apt knows calls for mmdebstrap. */
export async function fetchesItself(machine: BuildMachine): Promise<boolean> {
  const mirror = knownMirror();
  if (!mirror || !hasMmdebstrapFor(machine)) return Boolean(mirror);
  return /^https?:/.test(mirror) && !/^Acquire::https?::.*(Proxy|Ca[IP]|Ssl|Verify)/im.test(await aptOptions());
}
