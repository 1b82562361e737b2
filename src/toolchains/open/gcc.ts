// Debian's cross compilers.
import { buildMachine, type BuildMachine } from '../../runner/build-machine';
import { remember } from '../../support/memo';
import type { PartOnDemand } from '../environment';
import type { Part } from '../part';
import { baseParts } from './base';
import { firstPart } from './first-parts';
import { debianPart } from './recipes';

const ARCHITECTURES: Record<string, string> = {
  'aarch64-linux-gnu': 'arm64',
  'arm-linux-gnueabi': 'armel',
  'arm-linux-gnueabihf': 'armhf',
  'i686-linux-gnu': 'i386',
  'powerpc-linux-gnu': 'powerpc',
};

/** Debian's PowerPC compiler exists for x86 alone. It carries its own libraries, so an ARM host emulates only it. */
function machineFor(triple: string): BuildMachine {
  return triple.startsWith('powerpc') ? 'amd64' : buildMachine();
}

/** The first has the driver. Debian has no cross compiler for the machine's own CPU. */
function packagesOf(triple: string): [string, ...string[]] {
  const architecture = ARCHITECTURES[triple];
  const isOwn = architecture === machineFor(triple);
  const suffix = isOwn ? '' : `-${triple}`;
  const libraries = ['libc6', 'libc6-dev', 'linux-libc-dev', 'libgcc-12-dev', 'libstdc++-12-dev'];
  // With -m64, this compiler serves x86-64 too.
  if (architecture === 'i386')
    libraries.push('libc6-amd64', 'libc6-dev-amd64', 'lib64gcc-12-dev', 'lib64stdc++-12-dev');
  return [
    `gcc-12${suffix}`,
    ...[`g++-12${suffix}`, `cpp-12${suffix}`, `binutils-${triple}`],
    ...(isOwn ? ['libbinutils', 'libctf0', 'libctf-nobfd0'] : []),
    ...libraries.map((name) => `${name}-${architecture}-cross`),
  ];
}

const compilers = new Map<string, Part>();

export function gccPart(triple: string): Part {
  return remember(compilers, triple, () =>
    firstPart({
      title: `GCC 12 for ${triple}`,
      machine: machineFor(triple),
      space: 6e8,
      effort: { bytes: 57e6, seconds: 0 },
      packages: ['patchelf', ...packagesOf(triple)],
      command: ['download/gcc.sh', triple, ...packagesOf(triple)],
      uses: ['download/adapt-runtime.sh', 'download/stub.sh', 'download/lto.sh'],
    }),
  );
}

const optimisers = new Map<string, PartOnDemand>();

export function linkTimeOptimiser(triple: string): PartOnDemand {
  return remember(optimisers, triple, () => ({
    name: `lto-${triple}`,
    stubsIn: gccPart(triple),
    part: debianPart({
      title: `link-time optimisation for ${triple}`,
      below: [...baseParts(machineFor(triple)), gccPart(triple)],
      command: ['download/lto.sh', triple, packagesOf(triple)[0]],
    }),
  }));
}
