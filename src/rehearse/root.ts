import { buildMachine } from '../runner/build-machine';
import { toolsPart } from '../providers/tools/parts';
import { basePart } from '../toolchains/open/base';
import type { Part } from '../toolchains/part';
import { MACHINES } from '../toolchains/real-glibcs';

const TOOLS = ['bubblewrap', 'jq', 'procps', 'psmisc', 'qemu-user'];

/** The root that stands in for a NAS: the Debian base, with qemu and each other CPU's glibc. */
export function rehearsalParts(): Part[] {
  const base = basePart();
  const glibcs = Object.keys(MACHINES).flatMap((cpu) => (cpu === buildMachine() ? [] : `libstdc++6-${cpu}-cross`));
  return [base, { ...toolsPart([...TOOLS, ...glibcs], [], [base]), title: 'emulators for rehearsals' }];
}
