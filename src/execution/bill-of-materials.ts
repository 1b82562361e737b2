import { writeFileSync } from 'node:fs';
import { findLibrary } from '../catalog/libraries';
import { remember } from '../collections/memo';
import { warning, type Diagnostic } from '../diagnostics/diagnostic';
import { environmentId, type Environment } from '../environment/environment';
import { packagesIn, type LibraryPackage } from '../environment/libraries/library-parts';
import type { DeployContext, Part } from '../environment/part';
import { PackageFile, refusingBroken } from '../spk/package-file';
import { readPayload } from '../spk/payload';
import { cycloneDx, isCopyleft, linkedLibraries, type LinkedLibrary } from '../spk/sbom';
import { writeThroughDraft } from '../store/draft';
import type { CollectedPackage } from './collect';
import type { StepOutcome } from './events';
import { billOf } from './make-room';

function licenceTexts(libraries: readonly LinkedLibrary[], packages: Record<string, LibraryPackage>): string {
  const texts = libraries.map(({ package: name, version, licence }) => {
    const heading = `${name} ${version} (${licence})`;
    return `${heading}\n${'='.repeat(heading.length)}\n\n${packages[name]?.text ?? 'Its text is not known to this build.\n'}`;
  });
  return texts.join('\n\n') || "This package holds none of Debian's libraries.\n";
}

function copyleftWarning({ package: name, licence }: LinkedLibrary): Diagnostic {
  const duty = /LGPL/i.test(licence)
    ? 'the means to link the program with their own build of it'
    : 'the source of the whole program, under the GPL';
  return warning(
    'copyleft-library',
    `${findLibrary(name)?.name ?? name} is linked statically, and its licence is ${licence}`,
    {
      hint: `Those who get the package must be offered ${duty}. --sbom writes the licence texts beside it.`,
    },
  );
}

/** Warns of copyleft libraries in packages that were just made. With `sbom`, writes two files beside each package. */
export async function describeContents(
  origins: ReadonlyMap<CollectedPackage, StepOutcome>,
  environments: readonly Environment[],
  context: DeployContext & { sbom?: boolean },
): Promise<Diagnostic[]> {
  const partsById = new Map(environments.map((one) => [environmentId(one), one.libraries]));
  const described = new Map<Part, Promise<Record<string, LibraryPackage>>>();
  const warnings: Diagnostic[] = [];
  for (const [spk, { step, status }] of origins) {
    const part = partsById.get(step.environment);
    if (!context.sbom && !(part && status === 'built')) continue;
    const libraries = await refusingBroken(spk.path, async () =>
      linkedLibraries(await readPayload(await PackageFile.open(spk.path))),
    );
    if (status === 'built')
      warnings.push(...libraries.filter(({ licence }) => isCopyleft(licence)).map(copyleftWarning));
    if (!context.sbom) continue;
    const packages = part ? await remember(described, part, () => packagesIn(part, context)) : {};
    const { sbom, licences } = Object.assign(spk, billOf(spk.path));
    await writeThroughDraft(sbom, (draft) => writeFileSync(draft, cycloneDx(spk, libraries)));
    await writeThroughDraft(licences, (draft) => writeFileSync(draft, licenceTexts(libraries, packages)));
  }
  return warnings;
}
