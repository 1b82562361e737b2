import { loadCatalog } from '../catalog/load';
import { findModel, matchPlatform, noSuchPlatform, splitList, targetsOf } from '../catalog/select';
import type { Model, Target } from '../catalog/target';
import { compareVersions } from '../support/order';
import type { TargetRequest } from '../request/request';
import { requestedVersions } from '../resolve/target-words';

/** The targets that a request names, by default all, and the models among its words. */
export async function findPlatforms(request: TargetRequest): Promise<{ targets: Target[]; models: Model[] }> {
  const catalog = await loadCatalog();
  const versions = requestedVersions(catalog, request);
  const words = splitList(request.platforms ?? []);
  const wanted = (words.length > 0 ? words : ['all']).flatMap((word) => {
    const { platform = word, from = '0', to = '999' } = findModel(catalog, word) ?? {};
    const scope = (versions.length > 0 ? versions : catalog.versions).filter(
      (dsm) => compareVersions(dsm, from) >= 0 && compareVersions(dsm, to) <= 0,
    );
    const matches = scope.flatMap((dsm) => matchPlatform(targetsOf(catalog, dsm), platform).targets);
    if (matches.length === 0) throw noSuchPlatform(catalog, platform, versions);
    return matches;
  });
  const models = words.flatMap((word) => findModel(catalog, word) ?? []);
  return { targets: catalog.targets.filter((target) => wanted.includes(target)), models };
}
