import { sysrootOf, targetName, type Compiler, type Target } from '../../catalog/target';
import { assetTree } from '../../core/assets';
import { digestOf } from '../../core/digest';
import { once } from '../../core/memo';
import { compareVersions } from '../../core/order';
import { treeMembers } from '../../core/tar';
import { writeLayer } from '../../store/layer';
import type { Environment } from '../environment';
import { jobPart } from '../job-part';
import type { Part } from '../part';
import { basePart } from './base';
import { zigPart } from './zig';

const WRAPPERS = 'opt/synobuild/open';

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

function compilerPart(compiler: Compiler, target: Target): Part {
  const settings = toolchainSettings(compiler, target);
  const key = digestOf([commonParts().map((part) => part.key), settings]);
  const title = `${compiler.triple} for glibc ${target.glibc}`;
  const variables = Object.entries({ ...settings, toolchain_id: key.slice(0, 16) }).map((pair) => pair.join('='));
  return jobPart({
    key,
    title,
    downloads: false,
    below: commonParts(),
    command: ['env', ...variables, `/${WRAPPERS}/make-toolchain.sh`],
    failure: {
      code: 'deploy-compiler',
      message: `The compiler ${title} could not be set up`,
      hint: 'Check the free disk space and memory, then try again.',
    },
  });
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
  return {
    toolchain: 'open',
    target,
    parts,
    partsOn: (base) => [base, ...parts.slice(1)],
    deployment: { toolchain: 'open', dsm: target.dsm, platform: target.platform, parts: parts.map((part) => part.key) },
  };
}
