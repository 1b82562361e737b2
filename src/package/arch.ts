// What INFO's `arch` means.
import { namesOf } from '../catalog/select';
import type { Catalog, Target } from '../catalog/target';
import type { Info } from './model/info';

export interface ArchClaim {
  arches: string[];
  excludedArches: string[];
}

const UNLIKE_ANY = '88f5281 ppc854x rtd1619 broadwellntb coffeelake skylaked dockerdsm dakota ipq806x cypress hawkeye';

/** Values of `arch` for NASes that have no toolkit of their own, with the platform that they are like. */
export const OTHER_ARCHES: Record<string, string | undefined> = {
  '88f6282': '6281',
  '628x': '6281',
  ...Object.fromEntries(UNLIKE_ANY.split(' ').map((name) => [name, undefined])),
};

export function wordsOf(value: string | undefined): string[] {
  return value?.split(/\s+/).filter(Boolean) ?? [];
}

/** The words of INFO's `arch` that stand for a target. */
export function archWordsOf(target: Target): string[] {
  // On DSM 4 and 5, x86 is one platform. Family names are not confirmed there, but DSM 6 has them.
  return [
    'noarch',
    target.arch,
    ...(target.family ? [target.family] : []),
    ...namesOf(target).filter((name) => name !== target.platform || name === 'alpine4k'),
    ...Object.keys(OTHER_ARCHES).filter((word) => OTHER_ARCHES[word] === target.platform),
  ];
}

export function archMatches(word: string, target: Target): boolean {
  return archWordsOf(target).includes(word);
}

/** Whether `arch` and `exclude_arch` admit a NAS that goes by these words. */
export function archAdmits({ arches, excludedArches }: ArchClaim, words: readonly string[]): boolean {
  return words.some((word) => arches.includes(word)) && !words.some((word) => excludedArches.includes(word));
}

export function archClaimOf(info: Info): ArchClaim {
  return { arches: wordsOf(info.get('arch') ?? 'noarch'), excludedArches: wordsOf(info.get('exclude_arch')) };
}

/** The targets of these DSM versions that the package's `arch` admits. */
export function targetsReached(catalog: Catalog, info: Info, versions: readonly string[]): Target[] {
  const claim = archClaimOf(info);
  return catalog.targets.filter((target) => versions.includes(target.dsm) && archAdmits(claim, archWordsOf(target)));
}
