import { usageFault, type Fault, type Place } from '../diagnostics/diagnostic';
import { sortedUnique } from '../support/order';
import { didYouMean } from '../diagnostics/suggest';
import type { Catalog, Model, Target } from './target';

/** Real platforms, of older DSM versions and of routers, that have no toolkit here but that `depends` files name. */
export const RETIRED_PLATFORMS = ['816x', '5281', '6180', '6282', '854x', 'baytrail', 'dakota', 'ipq806x'];

/** Values as typed: separated by commas or blanks, or given several times. */
export function splitList(values: readonly string[]): string[] {
  return [...new Set(values.flatMap((value) => value.split(/[\s,]+/)).filter(Boolean))];
}

/** `7.2.2`, `7.2-64570` and `DSM7.2` all mean 7.2. */
export function resolveVersion(catalog: Catalog, typed: string, place?: Place): string {
  const version = /^(?:dsm ?)?(\d+\.\d+)(\.\d+)?(-\d+)*$/i.exec(typed.trim())?.[1];
  if (version && catalog.versions.includes(version)) return version;
  const hint = `Choose from ${catalog.versions.join(', ')}.`;
  throw usageFault('unknown-version', `There is no DSM version "${typed}"`, { ...place, hint });
}

export function targetsOf(catalog: Catalog, dsm: string): Target[] {
  return catalog.targets.filter((target) => target.dsm === dsm);
}

export function platformNames(targets: readonly Target[]): string[] {
  return sortedUnique(targets.map((target) => target.platform));
}

/** The toolkit's name and INFO's spellings. */
export function namesOf(target: Target): string[] {
  // alpine4k's packages say "alpine" from DSM 7 on, but that name is another platform's.
  const borrowed = target.platform.startsWith(target.arch);
  return borrowed ? [target.platform] : [target.platform, target.arch, target.fileName];
}

export function findModel({ models }: Catalog, typed: string): Model | undefined {
  return models.find(({ name }) => name.toLowerCase() === typed.toLowerCase());
}

/** A model's name stands for its platform. */
export function platformWord(catalog: Catalog, typed: string): string {
  return findModel(catalog, typed)?.platform ?? typed;
}

export interface Match {
  targets: Target[];
  /** Whether the word was a family or `all`, rather than one platform's name. */
  group: boolean;
}

export function matchPlatform(targets: readonly Target[], typed: string): Match {
  const word = typed.toLowerCase();
  const named = targets.filter((target) => namesOf(target).includes(word));
  if (named.length > 0) return { targets: named, group: false };
  return { targets: targets.filter((target) => word === 'all' || target.family === word), group: true };
}

/** Says why a word names no platform of these DSM versions, and what would. */
export function noSuchPlatform(catalog: Catalog, typed: string, versions: readonly string[], place?: Place): Fault {
  const offered = catalog.targets.filter((target) => versions.length === 0 || versions.includes(target.dsm));
  const families = sortedUnique(offered.flatMap((target) => target.family ?? []));
  const scope = versions.length > 0 ? `DSM ${versions.join(', ')} has` : 'The platforms are';
  const choices = `${scope}: ${platformNames(offered).join(', ')}. Families: ${families.join(', ')}; or all.`;
  const elsewhere = sortedUnique(matchPlatform(catalog.targets, typed).targets.map((target) => target.dsm));
  if (elsewhere.length > 0) {
    const hint = `${typed} exists on DSM ${elsewhere.join(', ')}. ${choices}`;
    return usageFault('unknown-target', `There is no ${typed} on DSM ${versions.join(', ')}`, { ...place, hint });
  }
  const names = [...platformNames(catalog.targets), ...families, ...catalog.models.map(({ name }) => name)];
  const hint = didYouMean(typed, names) + choices;
  return usageFault('unknown-platform', `There is no platform "${typed}"`, { ...place, hint });
}
