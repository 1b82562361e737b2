// The parts of a simulated NAS. They hold nothing outside /opt, so that docker/rehearse/system.sh starts from an empty root.
import { BASE, debian } from '../debian/releases';
import { once } from '../support/memo';
import { emulatorPart } from '../toolchains/emulators';
import { baseParts } from '../toolchains/open/base';
import { baseWith } from '../toolchains/open/large-tools';
import { debianPart } from '../toolchains/open/recipes';
import type { Part } from '../toolchains/part';
import { MACHINES, type Machine } from '../toolchains/real-glibcs';

export const NAS_TOOLS = '/opt/synobuild/nas';

/** Debian's package for each library of DSM whose name has stayed the same. */
const NEAREST: Record<string, string> = {
  ...{ 'libz.so.1': 'zlib1g', 'libbz2.so.1': 'libbz2-1.0', 'libbz2.so.1.0': 'libbz2-1.0', 'liblzma.so.5': 'liblzma5' },
  ...{ 'libexpat.so.1': 'libexpat1', 'libxml2.so.2': 'libxml2', 'libcurl.so.4': 'libcurl4' },
  ...{ 'libsqlite3.so.0': 'libsqlite3-0', 'libuuid.so.1': 'libuuid1', 'libblkid.so.1': 'libblkid1' },
  ...{ 'libcap.so.2': 'libcap2', 'libattr.so.1': 'libattr1', 'libpopt.so.0': 'libpopt0', 'libpam.so.0': 'libpam0g' },
  ...{ 'libcrypt.so.1': 'libcrypt1', 'libgomp.so.1': 'libgomp1', 'libgmp.so.10': 'libgmp10' },
  ...{ 'libncurses.so.5': 'libncurses5', 'libncursesw.so.5': 'libncursesw5', 'libgcrypt.so.20': 'libgcrypt20' },
};

const toolsPart = once((): Part => {
  const machines = Object.entries(MACHINES).map(([machine, { triple }]) => `${machine}:${triple}`);
  return debianPart({
    title: 'the tools of a simulated NAS',
    below: baseWith('gcc'),
    command: ['download/nas-tools.sh', ...machines],
    uses: ['download/carry.sh', 'download/old-kernel.c'],
  });
});

export function rehearsalParts(): Part[] {
  return [toolsPart(), emulatorPart()];
}

export interface NearestLibraries {
  names: string[];
  folder: string;
  /** The oldest that they run on. */
  glibc: string;
  part: Part;
}

/** From the oldest Debian that has the CPU, which PowerPC is not. */
export function nearestLibraries(machine: Machine): NearestLibraries | undefined {
  const release = [debian(11), BASE].find(({ machines }) => machines.includes(machine));
  if (!release) return undefined;
  const folder = `/opt/synobuild/nas-libraries/${machine}`;
  const part = debianPart({
    title: `libraries like DSM's for ${machine}`,
    below: baseParts(),
    command: ['download/nas-libraries.sh', folder, release.suite, machine, ...new Set(Object.values(NEAREST))],
    uses: ['download/carry.sh'],
  });
  return { names: Object.keys(NEAREST), folder, glibc: release === BASE ? '2.36' : '2.31', part };
}
