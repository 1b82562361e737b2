import type { Catalog, Model } from '../../catalog/target';
import { remember } from '../../support/memo';
import { compareVersions, groupBy } from '../../support/order';
import { fits, modelKey } from '../fit';
import { chooseOffers, modelsNamed, type Channel, type Versions } from './choose';
import { describeNas } from './nas';
import type { Offer } from './offer';

export interface Finding {
  offer: Offer;
  /** Only some releases of the DSM version take it. */
  dependsOnBuild: boolean;
}

/** Every answer that the page's box can give. A static host runs no code, and the browser must not choose by rules of its own. */
export interface Finder {
  /** Models, then platforms. For each DSM version that it runs, which of the `answers` is its own. */
  models: { name: string; platform: string; answers: Record<string, number> }[];
  answers: Finding[][];
}

function versionsOf({ from, to = '999' }: Model, { versions }: Catalog): string[] {
  return versions.filter((dsm) => compareVersions(from, dsm) <= 0 && compareVersions(dsm, to) <= 0);
}

/** For those whose model the catalog lacks. */
function platformsAsModels({ targets }: Catalog): Model[] {
  const platforms = [...groupBy(targets, ({ platform }) => platform)];
  return platforms.map(([platform, all]) => ({ name: platform, platform, from: all[0].dsm, to: all.at(-1)?.dsm }));
}

/** The toolkit's build stands for the first release. Each later one is where some package begins or ceases to fit. */
function buildsThatDiffer(packages: readonly Versions[], { targets }: Catalog, dsm: string): number[] {
  const first = targets.find((target) => target.dsm === dsm)?.build ?? 0;
  const edges = packages
    .flat(2)
    .flatMap(({ demands: { minimum, maximum } }) => [
      minimum?.dsm === dsm ? (minimum.build ?? 0) : 0,
      maximum?.dsm === dsm ? (maximum.build ?? 0) + 1 : 0,
    ]);
  return [first, ...new Set(edges.filter((build) => build > first))];
}

export function finderOf(packages: readonly Versions[], catalog: Catalog): Finder {
  const offers = packages.flat(2);
  const places = new Map(offers.map((offer, place) => [offer, place]));
  const named = modelsNamed(packages);
  const channels: Channel[] = offers.some(({ isBeta }) => isBeta) ? ['stable', 'beta'] : ['stable'];

  /** People know their version but not its build, so they get the files of each release that is offered another. */
  const builds = new Map(catalog.versions.map((dsm) => [dsm, buildsThatDiffer(packages, catalog, dsm)]));
  const find = (platform: string, dsm: string, model: string): Finding[] => {
    const releases = (builds.get(dsm) ?? []).map((build) => describeNas(catalog, [platform], { dsm, build, model }));
    const chosen = new Set(
      releases.flatMap((nas) => channels.flatMap((channel) => chooseOffers(packages, nas, channel))),
    );
    return [...chosen].map((offer) => ({ offer, dependsOnBuild: !releases.every((nas) => fits(offer.demands, nas)) }));
  };
  const [answers, byNas, byContent] = [[] as Finding[][], new Map<string, number>(), new Map<string, number>()];
  const answerFor = ({ name, platform }: Model, dsm: string): number => {
    const model = named.has(modelKey(name)) ? modelKey(name) : '';
    return remember(byNas, [platform, dsm, model].join(), () => {
      const found = find(platform, dsm, model);
      const content = found.map(({ offer, dependsOnBuild }) => [places.get(offer), dependsOnBuild]).join();
      return remember(byContent, content, () => answers.push(found) - 1);
    });
  };
  const models = [...catalog.models, ...platformsAsModels(catalog)].map((model) => ({
    name: model.name,
    platform: model.platform,
    answers: Object.fromEntries(versionsOf(model, catalog).map((dsm) => [dsm, answerFor(model, dsm)])),
  }));
  return { models, answers };
}
