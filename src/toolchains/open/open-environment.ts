import { compilerPrefix, sysrootOf, type Compiler, type Target } from '../../catalog/target';
import { once } from '../../support/memo';
import { compareVersions } from '../../support/order';
import { digestOf } from '../../support/digest';
import type { Environment } from '../environment';
import { jobPart } from '../job-part';
import type { Part } from '../part';
import { baseParts } from './base';
import { firstPart } from './first-parts';
import { gccPart, linkTimeOptimiser } from './gcc';
import { largeTools } from './large-tools';
import { debianPart, recipe, RECIPES } from './recipes';

const SET_UP_HINT = 'Check the free disk space and memory, then try again.';

const HEADER_PACKAGES = ['glibc-source', 'rpcsvc-proto'];
const WATCHER_PACKAGES = ['cpp-12', 'libgcc-12-dev'];

export const droppedHeadersPart = once((): Part =>
  firstPart({
    title: "glibc's old headers",
    effort: { bytes: 20e6, seconds: 0 },
    packages: HEADER_PACKAGES,
    command: ['download/dropped-headers.sh', ...HEADER_PACKAGES],
  }),
);

export const NETWORK_WATCHER = '/opt/synobuild-watch-network';

export const networkWatcherPart = once((): Part =>
  firstPart({
    title: 'the network watcher',
    effort: { bytes: 12e6, seconds: 0 },
    packages: WATCHER_PACKAGES,
    command: ['network/make.sh', NETWORK_WATCHER, ...WATCHER_PACKAGES],
    uses: ['network/watch.c'],
  }),
);

function softFloatPart(gcc: Part): Part {
  return debianPart({
    title: 'libgcc for the e500',
    effort: { bytes: 100e6, seconds: 25 },
    below: [...baseParts('amd64'), gcc],
    command: ['soft-float/make-libgcc.sh'],
    uses: ['soft-float', 'download/adapt-runtime.sh'],
  });
}

/** docker/open/soft-float/ask.sh asks for it by this name. */
function softFloatCxx(gcc: Part): { name: string; part: Part } {
  const below = [...baseParts('amd64'), gcc, softFloatPart(gcc)];
  const title = 'libstdc++ for the e500';
  const part = jobPart({
    key: digestOf([below.map(({ key }) => key), 'libstdc++']),
    title,
    downloads: false,
    below,
    command: ['/opt/synobuild/soft-float/make-cxx-library.sh'],
    failure: { code: 'deploy-compiler', message: `Compiling ${title} failed`, hint: SET_UP_HINT },
  });
  return { name: 'soft-float', part };
}

/** The input of docker/open/sysroot/make.sh. */
function sysrootSettings(compiler: Compiler, { glibc, gcc, compiler32 }: Target): Record<string, string> {
  const { open, loader, oldLoader } = compiler.abi;
  const applying = <Old extends { beforeGlibc: string }>(old: Old | undefined): Old | undefined =>
    old && compareVersions(glibc, old.beforeGlibc) < 0 ? old : undefined;
  return {
    triple: compiler.triple,
    sysroot: sysrootOf(compiler),
    glibc,
    gcc_version: gcc.split('.').slice(0, 2).join('.'),
    debian_triple: open.gcc,
    multilib: open.multilib ?? '',
    gcc_flags: `${open.flags ?? ''} ${applying(open.old)?.flags ?? ''}`,
    assembler_flags: open.assemblerFlags ?? '',
    emulation: open.emulation,
    soft_float: open.softFloat ? 'yes' : '',
    loader: applying(oldLoader)?.path ?? loader,
    prefix32: compiler32 && compiler32 !== compiler ? compilerPrefix(compiler32) : '',
  };
}

function sysrootPart(compiler: Compiler, target: Target, below: Part[]): Part {
  const settings = sysrootSettings(compiler, target);
  const { files, digest } = recipe('sysroot', 'launchers');
  const key = digestOf([digest, below.map((part) => part.key), settings]);
  const title = `${compiler.triple} with glibc ${target.glibc}`;
  const variables = Object.entries(settings).map((pair) => pair.join('='));
  return jobPart({
    key,
    title,
    downloads: false,
    below,
    effort: { bytes: 0, seconds: 2 },
    command: ['env', ...variables, `/${RECIPES}/sysroot/make.sh`],
    files: () => files,
    failure: { code: 'deploy-compiler', message: `The compiler ${title} could not be set up`, hint: SET_UP_HINT },
  });
}

export function openEnvironment(target: Target): Environment {
  const { open } = target.compiler.abi;
  const gcc = gccPart(open.gcc);
  const [unpacked, setUp] = baseParts();
  const shared = [gcc, droppedHeadersPart(), ...(open.softFloat ? [softFloatPart(gcc)] : [])];
  const compilers = [target.compiler, ...(target.compiler32 ? [target.compiler32] : [])];
  const sysroots = compilers.map((compiler) => sysrootPart(compiler, target, [unpacked, ...shared]));
  const compilerParts = [...shared, networkWatcherPart(), ...sysroots];
  const parts = [unpacked, setUp, ...compilerParts];
  const onDemand = [...(open.softFloat ? [softFloatCxx(gcc)] : []), ...largeTools(), linkTimeOptimiser(open.gcc)];
  const keys = [...parts, ...onDemand.map(({ part }) => part)].map((part) => part.key);
  return {
    toolchain: 'open',
    target,
    parts,
    onDemand,
    partsOn: (image) => [image, ...compilerParts],
    deployment: { toolchain: 'open', dsm: target.dsm, platform: target.platform, parts: keys },
  };
}
