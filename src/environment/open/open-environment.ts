import { compilerPrefix, sysrootOf, targetName, type Compiler, type Target } from '../../catalog/target';
import { assetTree } from '../../system/assets';
import { digestOf } from '../../system/digest';
import { once } from '../../collections/memo';
import { compareVersions } from '../../collections/order';
import { treeMembers } from '../../archive/tar';
import { writeLayer } from '../../store/layer';
import type { Environment } from '../environment';
import { jobPart } from '../job-part';
import type { Part } from '../part';
import { basePart } from './base';
import { zigPart } from './zig';

const WRAPPERS = 'opt/synobuild/open';
const SET_UP_HINT = 'Check the free disk space and memory, then try again.';

const commonParts = once((): Part[] => {
  const entries = assetTree('docker/open', WRAPPERS);
  const wrappers: Part = {
    key: digestOf(entries),
    downloads: false,
    below: [],
    make: (folder) => writeLayer(folder, treeMembers(entries)),
  };
  return [basePart(), zigPart(), wrappers];
});

/** The input of make-toolchain.sh. */
function toolchainSettings(compiler: Compiler, { glibc, gcc }: Target): Record<string, string> {
  const { open, loader, oldLoader } = compiler.abi;
  return {
    triple: compiler.triple,
    sysroot: sysrootOf(compiler),
    clang_target: open.clangTarget,
    clang_flags: open.clangFlags,
    // zig knows only versions that added symbols, and 2.3.4 was the last of its series to do so.
    zig_target: `${open.zigTarget}.${/^2\.3\.[5-9]$/.test(glibc) ? '2.3.4' : glibc}`,
    zig_cpu: open.zigCpu,
    emulation: open.emulation,
    loader: oldLoader && compareVersions(glibc, oldLoader.beforeGlibc) < 0 ? oldLoader.path : loader,
    gcc_major: String(parseInt(gcc)),
  };
}

function toolchainId(compilerKey: string): string {
  return compilerKey.slice(0, 16);
}

function compilerPart(compiler: Compiler, target: Target): Part {
  const settings = toolchainSettings(compiler, target);
  const key = digestOf([commonParts().map((part) => part.key), settings]);
  const title = `${compiler.triple} for glibc ${target.glibc}`;
  const variables = Object.entries({ ...settings, toolchain_id: toolchainId(key) }).map((pair) => pair.join('='));
  return jobPart({
    key,
    title,
    downloads: false,
    below: commonParts(),
    command: ['env', ...variables, `/${WRAPPERS}/make-toolchain.sh`],
    failure: {
      code: 'deploy-compiler',
      message: `The compiler ${title} could not be set up`,
      hint: SET_UP_HINT,
    },
  });
}

/** docker/open/linker.sh asks for it by its toolchain's id. */
function cxxLibrary(compiler: Compiler, target: Target): { name: string; part: Part } {
  const below = compilerPart(compiler, target);
  const name = toolchainId(below.key);
  const title = `the C++ library of ${below.title}`;
  const part = jobPart({
    key: digestOf([below.key, 'libc++']),
    title,
    downloads: false,
    below: [...commonParts(), below],
    command: [`/${WRAPPERS}/make-cxx-library.sh`, compilerPrefix(compiler), `/opt/synobuild/libc++/${name}`],
    failure: { code: 'deploy-compiler', message: `Compiling ${title} failed`, hint: SET_UP_HINT },
  });
  return { name, part };
}

/** Why the open toolchain cannot serve a target, if it cannot. */
export function openRefusal(target: Target): string | undefined {
  const { needs } = target.compiler.abi.open;
  if (!needs || compareVersions(target.glibc, needs.glibc) >= 0) return undefined;
  return (
    `The open toolchain cannot build for ${targetName(target)}, which has glibc ${target.glibc}. ` +
    `It needs ${needs.glibc} there: ${needs.because}`
  );
}

export function openEnvironment(target: Target): Environment {
  const compilers = [target.compiler, ...(target.compiler32 ? [target.compiler32] : [])];
  const parts = [...commonParts(), ...compilers.map((compiler) => compilerPart(compiler, target))];
  const onDemand = compilers.map((compiler) => cxxLibrary(compiler, target));
  const keys = [...parts, ...onDemand.map(({ part }) => part)].map((part) => part.key);
  return {
    toolchain: 'open',
    target,
    parts,
    onDemand,
    partsOn: (base) => [base, ...parts.slice(1)],
    deployment: { toolchain: 'open', dsm: target.dsm, platform: target.platform, parts: keys },
  };
}
