import { namesOf } from '../catalog/select';
import type { Catalog, Target } from '../catalog/target';
import { compareVersions } from '../collections/order';

type Info = ReadonlyMap<string, string>;

/** Values of `arch` for NASes that have no toolkit of their own, with the platform that they are like. */
export const OTHER_ARCHES: Record<string, string | undefined> = {
  ...Object.fromEntries(['88f6282', '628x'].map((name) => [name, '6281'])),
  ...Object.fromEntries(
    ['88f5281', 'ppc854x', 'rtd1619', 'broadwellntb', 'coffeelake', 'skylaked', 'dockerdsm'].map((name) => [
      name,
      undefined,
    ]),
  ),
  ...Object.fromEntries(['dakota', 'ipq806x', 'cypress', 'hawkeye'].map((name) => [name, undefined])),
};

export function wordsOf(value: string | undefined): string[] {
  return value?.split(/\s+/).filter(Boolean) ?? [];
}

/** The `X.Y` of the oldest DSM that INFO claims. */
export function claimedMinimum(info: Info): string | undefined {
  return /^\d+\.\d+/.exec(info.get('os_min_ver') || info.get('firmware') || '')?.[0];
}

export function isDsm7(dsm: string): boolean {
  return compareVersions(dsm, '7') >= 0;
}

/** Oldest first. No package serves both DSM 6 and 7, and one that claims no minimum is taken to be for 6.2. */
export function claimedVersions(catalog: Catalog, info: Info): string[] {
  const minimum = claimedMinimum(info) ?? '6.2';
  const maximum = /^\d+\.\d+/.exec(info.get('os_max_ver') ?? '')?.[0] ?? '999';
  const line = catalog.versions.filter((dsm) => isDsm7(dsm) === isDsm7(minimum));
  const from = line.filter((dsm) => compareVersions(dsm, minimum) >= 0);
  const within = from.filter((dsm) => compareVersions(dsm, maximum) <= 0);
  return within.length > 0 ? within : from.length > 0 ? from.slice(0, 1) : line.slice(-1);
}

export function archMatches(word: string, target: Target): boolean {
  // On DSM 4 and 5, x86 is one platform. Family names are not confirmed there, but DSM 6 has them.
  const names = [
    target.arch,
    target.family,
    ...namesOf(target).filter((name) => name !== target.platform || name === target.arch),
  ];
  return (
    word === 'noarch' ||
    names.includes(word) ||
    (word === 'alpine4k' && word === target.platform) ||
    OTHER_ARCHES[word] === target.platform
  );
}

/** The targets of these DSM versions on which Package Center takes the package. */
export function targetsReached(catalog: Catalog, info: Info, versions: readonly string[]): Target[] {
  const [included, excluded] = [wordsOf(info.get('arch') ?? 'noarch'), wordsOf(info.get('exclude_arch'))];
  const among = (words: string[], target: Target): boolean => words.some((word) => archMatches(word, target));
  return catalog.targets.filter(
    (target) => versions.includes(target.dsm) && among(included, target) && !among(excluded, target),
  );
}
