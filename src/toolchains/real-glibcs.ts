import { BASE } from '../debian/releases';
import { privatePath } from '../plan/contract';
import { buildMachine } from '../runner/build-machine';
import { digestOf } from '../support/digest';
import { condaInput, type CondaPackage } from './conda-forge';
import { jobPart } from './job-part';
import { baseParts } from './open/base';
import { baseWith } from './open/large-tools';
import { debianPart, recipe, RECIPES } from './open/recipes';
import type { Part } from './part';

/** Debian's name for each kind of program that a NAS runs. */
export const MACHINES = {
  amd64: { triple: 'x86_64-linux-gnu', qemu: 'qemu-x86_64' },
  arm64: { triple: 'aarch64-linux-gnu', qemu: 'qemu-aarch64' },
  armel: { triple: 'arm-linux-gnueabi', qemu: 'qemu-arm' },
  armhf: { triple: 'arm-linux-gnueabihf', qemu: 'qemu-arm' },
  i386: { triple: 'i686-linux-gnu', qemu: 'qemu-i386' },
  powerpc: { triple: 'powerpc-linux-gnu', qemu: 'qemu-ppc' },
};
export type Machine = keyof typeof MACHINES;

/** A glibc that programs can run on, as the stubs of a sysroot are not. */
export interface RealGlibc {
  machine: Machine;
  version: string;
  origin: string;
  /** For qemu's -L. Absent where the program needs no emulator. */
  root?: string;
  /** The libraries that it has. */
  has: RegExp;
  /** What it needs beside the emulators. */
  part?: Part;
}

const CONDA_SYSROOTS: [Machine, version: string, file: string, sha256: string][] = [
  ['amd64', '2.12', '64-2.12-he073ed8_17', 'b4e4d685e41cb36cfb16f0cb15d2c61f8f94f56fab38987a44eff95d8a673fb5'],
  ['amd64', '2.17', '64-2.17-h0157908_18', '69ab5804bdd2e8e493d5709eebff382a72fab3e9af6adf93a237ccf8f7dbd624'],
  ['amd64', '2.28', '64-2.28-h4ee821c_9', 'c47299fe37aebb0fcf674b3be588e67e4afb86225be4b0d452c7eb75c086b851'],
  ['arm64', '2.17', 'aarch64-2.17-h68829e0_18', '1e478bfd87c296829e62f0cae37e591568c2dcfc90ee6228c285bb1c7130b915'],
  ['arm64', '2.28', 'aarch64-2.28-h585391f_9', '1bd2db6b2e451247bab103e4a0128cf6c7595dd72cb26d70f7fadd9edd1d1bc3'],
];
const ARCHIVE = privatePath('download', '0.conda');

function libraries(others: string): RegExp {
  return new RegExp(`^(ld[-.\\w]*|lib(c|m|dl|rt|pthread|util|resolv|anl|gcc_s|${others}))\\.so\\b`);
}

function rootOf(machine: Machine, version: string): string {
  return `/opt/synobuild/glibc/${version}-${machine}`;
}

function debian11(machine: Machine): RealGlibc & { root: string; part: Part } {
  const root = rootOf(machine, '2.31');
  const part = debianPart({
    title: `glibc 2.31 for ${machine}`,
    below: baseParts(),
    command: ['download/debian-11-glibc.sh', machine, MACHINES[machine].triple, root],
  });
  const has = libraries(`${machine === 'armel' || machine === 'powerpc' ? '' : 'crypt|'}nsl|mvec|stdc\\+\\+`);
  return { machine, version: '2.31', origin: 'Debian 11', root, has, part };
}

function condaPart(machine: Machine, version: string, archive: CondaPackage): Part {
  const { files, digest } = recipe('download/conda-glibc.sh');
  const [debian, title] = [debian11(machine), `glibc ${version} for ${machine}`];
  return jobPart({
    key: digestOf([digest, debian.part.key, archive]),
    title,
    downloads: true,
    below: [...baseWith('cmake'), debian.part],
    command: [`/${RECIPES}/download/conda-glibc.sh`, `/${ARCHIVE}`, debian.root, rootOf(machine, version)],
    files: () => files,
    input: (scratch, context) => condaInput([archive], scratch, context),
    failure: { code: 'deploy-download', message: `Unpacking ${title} failed`, hint: 'Check the free disk space.' },
  });
}

/** Oldest first. The last comes with the compiler, and with the tools of a simulated NAS. */
export function realGlibcs(machine: Machine): RealGlibc[] {
  const fromConda = CONDA_SYSROOTS.filter(([one]) => one === machine).map(([, version, file, sha256]): RealGlibc => {
    const part = condaPart(machine, version, { path: `noarch/sysroot_linux-${file}.conda`, sha256 });
    const root = rootOf(machine, version);
    // Their libcrypt is absent, or needs a library that is.
    return { machine, version, origin: 'conda-forge', root, has: libraries('nss_\\w+'), part };
  });
  const isNative = machine === buildMachine();
  const root = isNative ? undefined : `/usr/${MACHINES[machine].triple}`;
  const has = libraries('nsl|mvec|stdc\\+\\+');
  return [...fromConda, debian11(machine), { machine, version: '2.36', origin: BASE.title, root, has }];
}
