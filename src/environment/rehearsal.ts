import { buildMachine } from '../runner/build-machine';
import { toolsPart } from './tools';
import { basePart } from './open/base';
import type { Part } from './part';
import { MACHINES } from './real-glibcs';

const TOOLS = ['bubblewrap', 'jq', 'procps', 'psmisc', 'qemu-user'];

/** The root that stands in for a NAS: the Debian base, with qemu and each other CPU's glibc. */
export function rehearsalParts(): Part[] {
  const base = basePart();
  const glibcs = Object.keys(MACHINES).flatMap((cpu) => (cpu === buildMachine() ? [] : `libstdc++6-${cpu}-cross`));
  return [base, { ...toolsPart([...TOOLS, ...glibcs], [], [base]), title: 'emulators for rehearsals' }];
}
