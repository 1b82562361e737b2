import type { Command } from 'commander';
import { loadCatalog } from '../catalog/load';
import { findModel, matchPlatform, noSuchPlatform, splitList, targetsOf } from '../catalog/select';
import { compareVersions } from '../core/order';
import { platformListing } from '../report/listings';
import { printAnswer } from '../report/output';
import { withExamples, withTargetOptions, type TargetFlags } from './options';
import { flagVersions } from './session';

async function platforms(names: string[], flags: TargetFlags): Promise<void> {
  const catalog = await loadCatalog();
  const versions = flagVersions(catalog, flags);
  const words = splitList([...names, ...(flags.platform ?? [])]);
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
  printAnswer(
    platformListing(
      catalog.targets.filter((target) => wanted.includes(target)),
      models,
    ),
    flags.json,
  );
}

export function addPlatformsCommand(program: Command): void {
  const command = program
    .command('platforms')
    .description('list the platforms of each DSM version')
    .argument('[name...]', 'only these platforms, families or models');
  withTargetOptions(command).action((names: string[]) => platforms(names, command.optsWithGlobals()));
  withExamples(command, 'platforms -v 7.2', 'platforms DS920+');
}
