import type { Catalog } from '../../catalog/target';
import { compareVersions } from '../../support/order';
import { archWordsOf, OTHER_ARCHES } from '../arch';
import type { Nas } from '../fit';

export interface KnownNas extends Nas {
  /** The toolkit's name, or else what the NAS calls itself. */
  platform: string;
  family?: string;
}

/** Of the versions whose toolkit has a later build than their first release. */
const FIRST_BUILDS: Record<string, number | undefined> = {
  '5.2': 5565,
  '6.1': 14715,
  '6.2': 22259,
  '7.0': 40000,
  '7.1': 42218,
  '7.3': 81180,
};

/** Of the platforms that have no toolkit. */
const OTHER_FAMILIES = new Map([
  ['rtd1619', 'armv8'],
  ...['broadwellntb', 'coffeelake', 'skylaked'].map((name): [string, string] => [name, 'x86_64']),
]);

/** The version that a build number belongs to. Of several that share a toolkit, the oldest. */
export function dsmOfBuild({ versions, targets }: Catalog, build: number): string {
  let [found, lastToolkit] = ['0.0', 0];
  for (const dsm of versions) {
    const toolkit = targets.find((target) => target.dsm === dsm)?.build ?? Infinity;
    if (toolkit !== lastToolkit && (FIRST_BUILDS[dsm] ?? toolkit) <= build) found = dsm;
    lastToolkit = toolkit;
  }
  return found;
}

/**
 * `names` are what the NAS calls its platform, the surest first. A platform may run a DSM that has no toolkit for it,
 * and one that the catalog lacks still gets the packages that name it.
 */
export function describeNas(
  catalog: Catalog,
  names: readonly [string, ...string[]],
  { dsm, build, model }: Omit<Nas, 'arches'>,
): KnownNas {
  const [arch] = names;
  const like = Object.hasOwn(OTHER_ARCHES, arch) ? OTHER_ARCHES[arch] : undefined;
  const word = like ?? arch;
  const named = catalog.targets.filter((target) => target.platform === word || target.arch === word);
  // From DSM 7 on, "alpine" is also the `arch` of alpine4k.
  const platform = [...names.slice(1), arch].find((name) => named.some((target) => target.platform === name));
  const own = named.filter((target) => target.platform === (platform ?? named[0]?.platform));
  const target = own.findLast((one) => compareVersions(one.dsm, dsm) <= 0) ?? own[0];
  const family = target ? target.family : OTHER_FAMILIES.get(arch);
  const arches = target ? archWordsOf(target) : ['noarch', arch, ...(family ? [family] : [])];
  return { dsm, build, model, platform: target?.platform ?? arch, family, arches };
}
