import { matchPlatform, platformNames } from '../../catalog/select';
import type { Target } from '../../catalog/target';
import { compareVersions, groupBy, sortedUnique } from '../../support/order';
import { didYouMean } from '../../diagnostics/suggest';
import { archMatches, OTHER_ARCHES, targetsReached, wordsOf } from '../arch';
import type { Subject } from './subject';
import { firstFew } from '../first-few';

/** A list that names several platforms of a family is meant for all that run the same code. One name is a build for that platform. */
function checkGaps(subject: Subject, words: readonly string[], reached: readonly Target[]): void {
  const { catalog, file, versions, payload } = subject;
  // A kernel module fits only the platform that it was built for.
  if ([...payload.keys()].some((path) => path.endsWith('.ko'))) return;
  const [excluded, served] = [wordsOf(file.info.get('exclude_arch')), new Set(reached.map(({ platform }) => platform))];
  const offered = catalog.targets.filter(({ dsm, generation }) => versions.includes(dsm) && generation > 5);
  for (const [family, members] of groupBy(offered, (target) => target.family)) {
    const listed = words.filter((word) => members.some(({ arch }) => arch === word));
    if (!family || listed.length < 2 || members.some(({ unified }) => unified?.arches === words.join(' '))) continue;
    const left = members.filter(
      (target) => !served.has(target.platform) && !excluded.some((word) => archMatches(word, target)),
    );
    const gaps = [...groupBy(left, ({ arch }) => arch)].flatMap(([arch, [{ platform, dsm }]]) => {
      const models = catalog.models.filter(
        (model) => model.platform === platform && compareVersions(model.to ?? dsm, dsm) >= 0,
      );
      const names = models
        .map(({ name }) => name)
        .sort((a, b) => Number(b.startsWith('DS')) - Number(a.startsWith('DS')));
      return names.length > 0 ? `${arch} (${firstFew(names)})` : [];
    });
    const message = `The family ${family} would also reach ${gaps.join(', ')}`;
    if (gaps.length > 0) subject.report('info-arch-gaps', message, subject.infoSpot('arch'));
  }
}

export function checkArch(subject: Subject): void {
  const { catalog, file, versions } = subject;
  const isKnown = (word: string): boolean =>
    Object.hasOwn(OTHER_ARCHES, word) || catalog.targets.some((target) => archMatches(word, target));
  const words = [...new Set(wordsOf(file.info.get('arch')))];
  const arches = sortedUnique(catalog.targets.flatMap(({ arch, family = arch }) => [arch, family]));
  for (const key of ['arch', 'exclude_arch'] as const) {
    for (const word of [...new Set(wordsOf(file.info.get(key)))].slice(0, 200).filter((one) => !isKnown(one))) {
      const meant = matchPlatform(catalog.targets, word).targets[0]?.arch;
      const hint = meant ? `Did you mean ${meant}?` : didYouMean(word.slice(0, 80), arches);
      subject.report('info-arch', `No NAS is known as "${word}". ${hint}`.trim(), subject.infoSpot(key));
    }
  }
  const [reached, spot] = [targetsReached(catalog, file.info, versions), subject.infoSpot('arch')];
  if (words.length > 0 && reached.length === 0) {
    // A platform may be newer than the catalog, but not one that it has under another name.
    const unsure = words.some((word) => isKnown(word) || matchPlatform(catalog.targets, word).targets.length === 0);
    subject.report('info-arch-none', `arch reaches no platform of DSM ${versions.join(', ')}`, spot, unsure);
  }
  checkGaps(subject, words, reached);
  const families = words.filter(
    (word) =>
      catalog.targets.some(({ family }) => family === word) && !catalog.targets.some(({ arch }) => arch === word),
  );
  for (const family of families) {
    const members = catalog.targets.filter((target) => target.family === family && target.generation > 5);
    // The toolkit has no family for some x86-64 platforms, but nothing says that DSM leaves them out.
    const cpus = new Set(members.map(({ compiler }) => compiler.abi.cpu).filter((cpu) => cpu !== 'x86_64'));
    const alike = catalog.targets.filter(
      ({ dsm, generation, compiler }) => generation > 5 && versions.includes(dsm) && cpus.has(compiler.abi.cpu),
    );
    const [named, excluded] = [platformNames([...reached, ...members]), wordsOf(file.info.get('exclude_arch'))];
    const leftOut = platformNames(alike).filter((name) => !named.includes(name) && !excluded.includes(name));
    if (leftOut.length > 0)
      subject.report('info-family', `The family ${family} leaves out ${leftOut.join(', ')}`, spot);
    if (subject.isFor(undefined, '5.2') && !words.some((word) => members.some(({ arch }) => arch === word)))
      subject.report('info-family', `DSM 5.2 and older may not know the family ${family}`, spot);
  }
}
