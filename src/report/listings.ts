import { compilerPrefix, sysrootOf, type Model, type Target } from '../catalog/target';
import { plural } from '../support/text';
import type { Check } from '../doctor/checks';
import type { Deployment } from '../toolchains/environment';
import type { Pruned, StoreUsage } from '../operations/cache';
import type { Inventory } from '../operations/environments/inventory';
import { indent } from './diagnostics';
import type { Answer } from './output';
import { size, table } from './style';

export function platformListing(targets: readonly Target[], models: readonly Model[]): Answer {
  const platforms = targets.map((target) => {
    const { cpu, bits, endian, floatAbi } = target.compiler.abi;
    return {
      dsm: target.dsm,
      platform: target.platform,
      arch: target.arch,
      family: target.family ?? null,
      cpu,
      bits,
      endian,
      floatAbi,
      fpu: target.fpu || null,
      glibc: target.glibc,
      gcc: target.gcc,
      kernel: target.kernel || null,
      compilerPrefix: compilerPrefix(target.compiler),
      sysroot: sysrootOf(target.compiler),
      toolchains: ['open', 'synology'],
    };
  });
  const rows = platforms.map(({ dsm, platform, arch, family, cpu, floatAbi, glibc, kernel, toolchains }) => {
    return [dsm, platform, arch, family ?? '-', cpu, floatAbi, glibc, kernel ?? '-', toolchains.join(', ')];
  });
  const heading = ['DSM', 'PLATFORM', 'INFO ARCH', 'FAMILY', 'CPU', 'FLOAT', 'GLIBC', 'KERNEL', 'TOOLCHAINS'];
  const notes = models.map(
    ({ name, platform, from, to }) => `${name} is ${platform}, and runs DSM ${from} ${to ? `to ${to}` : 'and later'}\n`,
  );
  return { json: { platforms, models }, text: notes.join('') + table([heading, ...rows]) };
}

export function deploymentListing({ deployments, bytes, store }: Inventory): Answer {
  const environments = deployments.map(({ dsm, platform, toolchain, toolkit }) => {
    return { dsm, platform, toolchain, tarballs: toolkit?.tarballs };
  });
  const digests = new Set(
    environments.flatMap(({ tarballs = {} }) => Object.entries(tarballs).map((pair) => `  ${pair.join(': ')}\n`)),
  );
  const pins =
    digests.size > 0 ? `\nTo pin these tarballs, put this into synobuild.yaml:\npins:\n${[...digests].join('')}` : '';
  const rows = environments.map(({ dsm, platform, toolchain }) => [dsm, platform, toolchain]);
  const text =
    rows.length === 0
      ? 'No environment is deployed. A build deploys what it needs.\n'
      : `${table([['DSM', 'PLATFORM', 'TOOLCHAIN'], ...rows])}${plural(rows.length, 'environment')}, ${size(bytes)} of archives in ${store}\n`;
  return { json: { environments, bytes }, text: text + pins };
}

export function removalListing(deployments: readonly Deployment[]): Answer {
  const removed = deployments.map(({ dsm, platform, toolchain }) => ({ dsm, platform, toolchain }));
  const lines = removed.map(({ dsm, platform, toolchain }) => `Removed ${platform} on DSM ${dsm} (${toolchain})\n`);
  return { json: { removed }, text: lines.join('') };
}

export function downloadListing(tarballs: readonly { name: string; path: string; sha256: string }[]): Answer {
  return { json: { tarballs }, text: tarballs.map(({ path, sha256 }) => `${sha256}  ${path}\n`).join('') };
}

const AREA_TITLES: Record<string, string> = { compilerCache: 'compiler caches', images: "the engine's images" };

export function cacheListing({ store, areas, limit, diagnostics }: StoreUsage): Answer {
  const bytes = Object.values(areas).reduce((sum, area) => sum + area.bytes, 0);
  const rows = Object.entries(areas).map(([name, area]) => {
    return [AREA_TITLES[name] ?? name, size(area.bytes), String(area.entries ?? '')];
  });
  const closing = `About ${size(bytes)} for ${store}. Results, sources and compiler caches are kept below ${size(limit)}.\n`;
  const text = table([['PART', 'SIZE', 'ENTRIES'], ...rows]) + closing;
  return { json: { store, bytes, limit, areas }, text, diagnostics };
}

export function pruneListing({ removed, freedBytes, keptBytes, diagnostics }: Pruned): Answer {
  const text =
    `Removed ${removed} ${removed === 1 ? 'entry' : 'entries'}, about ${size(freedBytes)}. ` +
    `${size(keptBytes)} of results, sources and compiler caches are left.\n` +
    'Environments stay until "synobuild env remove".\n';
  return { json: { removed, freedBytes, keptBytes }, text, diagnostics };
}

export function checkListing(checks: readonly Check[]): Answer {
  const ok = checks.every(({ status }) => status !== 'error');
  const lines = checks.map(
    ({ name, status, found, fix }) =>
      `${status.padEnd(8)} ${name}: ${found}\n${fix ? `${indent(fix, ' '.repeat(11))}\n` : ''}`,
  );
  const closing = ok ? 'This machine can build' : 'Mend the errors above before you build';
  return { ok, json: { checks }, text: `${lines.join('')}${closing}\n` };
}
