import { toolsPart } from './tools';
import { basePart } from './open/base';
import type { Part } from './part';

const TOOLS = [
  ...['bubblewrap', 'jq', 'procps', 'psmisc', 'qemu-user'],
  ...['arm64', 'armel', 'armhf', 'i386', 'powerpc'].map((cpu) => `libstdc++6-${cpu}-cross`),
];

/** The root that stands in for a NAS: the Debian base, with qemu and each CPU's glibc. */
export function rehearsalParts(): Part[] {
  const base = basePart();
  return [base, { ...toolsPart(TOOLS, [], [base]), title: 'emulators for rehearsals' }];
}
