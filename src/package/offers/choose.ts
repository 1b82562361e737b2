import { compareText, compareVersions, groupBy } from '../../support/order';
import { compareReleases, fits } from '../fit';
import { comparePackageVersions } from '../version';
import type { KnownNas } from './nas';
import type { Offer } from './offer';

export type Channel = 'stable' | 'beta';

/** The files of one package: a list for each version, the newest first. */
export type Versions = [Offer, ...Offer[]][];

/** By the packages' names. */
export function sortOffers(offers: Iterable<Offer>): Versions[] {
  const sorted = [...offers].sort(
    (a, b) =>
      compareText(a.name, b.name) || comparePackageVersions(b.version, a.version) || compareText(a.path, b.path),
  );
  return [...groupBy(sorted, ({ name }) => name).values()].map((files) => {
    const versions: Versions = [];
    for (const file of files) {
      const last = versions.at(-1);
      if (last && comparePackageVersions(last[0].version, file.version) === 0) last.push(file);
      else versions.push([file]);
    }
    return versions;
  });
}

/** Code for a newer DSM may need a newer glibc, whatever its INFO claims. So the nearest one from below is best. */
function compareToolkits({ builtFor: a }: Offer, { builtFor: b }: Offer, { dsm }: KnownNas): number {
  const [aIsNewer, bIsNewer] = [compareVersions(a, dsm) > 0, compareVersions(b, dsm) > 0];
  return aIsNewer || bIsNewer ? compareVersions(a, b) : compareVersions(b, a);
}

/** How many kinds of NAS it is for, roughly: a platform, a list of them, a family or all. */
function breadth({ demands: { arches } }: Offer, { family }: KnownNas): number {
  return arches.includes('noarch') ? 2000 : family && arches.includes(family) ? 1000 : arches.length;
}

/** Orders the files of one version that all fit, so that the one made for this NAS comes first. */
function byAptness(nas: KnownNas): (a: Offer, b: Offer) => number {
  const namesIt = ({ fileName }: Offer): number => Number(fileName.split(/[-_.]/).includes(nas.platform));
  const minimum = ({ demands }: Offer): { dsm: string } => demands.minimum ?? { dsm: '0' };
  return (a, b) =>
    Number(a.isDebug) - Number(b.isDebug) ||
    compareToolkits(a, b, nas) ||
    compareReleases(minimum(b), minimum(a)) ||
    breadth(a, nas) - breadth(b, nas) ||
    namesIt(b) - namesIt(a) ||
    b.modified - a.modified;
}

/** The models that some package names. All others of a platform get the same offers. */
export function modelsNamed(packages: readonly Versions[]): Set<string> {
  return new Set(packages.flat(2).flatMap(({ demands }) => [...demands.models, ...demands.excludedModels]));
}

/** Of each package, the newest version that the NAS can install. */
export function chooseOffers(packages: readonly Versions[], nas: KnownNas, channel: Channel): Offer[] {
  const order = byAptness(nas);
  return packages.flatMap((versions) => {
    for (const files of versions) {
      const [best] = files
        .filter(({ isBeta, demands }) => (!isBeta || channel === 'beta') && fits(demands, nas))
        .sort(order);
      if (best) return best;
    }
    return [];
  });
}
