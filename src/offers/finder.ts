import type { Catalog, Model } from '../catalog/target';
import { remember } from '../collections/memo';
import { compareVersions } from '../collections/order';
import { modelKey } from '../spk/fit';
import { chooseOffers, modelsNamed, type Versions } from './choose';
import { describeNas } from './nas';
import type { Offer } from './offer';

/** Every answer that the page's box can give. A static host runs no code, and the browser must not choose by rules of its own. */
export interface Finder {
  /** For each DSM version that it runs, which of the `answers` is its own. */
  models: { name: string; platform: string; answers: Record<string, number> }[];
  /** The stable file of each package, and its beta if that is newer. */
  answers: Offer[][];
}

function versionsOf({ from, to = '999' }: Model, { versions }: Catalog): string[] {
  return versions.filter((dsm) => compareVersions(from, dsm) <= 0 && compareVersions(dsm, to) <= 0);
}

export function finderOf(packages: readonly Versions[], catalog: Catalog): Finder {
  const places = new Map(packages.flat(2).map((offer, place) => [offer, place]));
  const named = modelsNamed(packages);
  const [answers, byNas, byContent] = [[] as Offer[][], new Map<string, number>(), new Map<string, number>()];
  const answerFor = ({ name, platform }: Model, dsm: string): number => {
    const model = named.has(modelKey(name)) ? modelKey(name) : '';
    return remember(byNas, [platform, dsm, model].join(), () => {
      const nas = describeNas(catalog, [platform], { dsm, model });
      const chosen = new Set([...chooseOffers(packages, nas, 'stable'), ...chooseOffers(packages, nas, 'beta')]);
      const content = [...chosen].map((offer) => places.get(offer)).join();
      return remember(byContent, content, () => answers.push([...chosen]) - 1);
    });
  };
  const models = catalog.models.map((model) => ({
    name: model.name,
    platform: model.platform,
    answers: Object.fromEntries(versionsOf(model, catalog).map((dsm) => [dsm, answerFor(model, dsm)])),
  }));
  return { models, answers };
}
