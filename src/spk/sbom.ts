import { findLibrary } from '../catalog/libraries';
import { compareText, sortedUnique } from '../collections/order';
import type { Payload } from './payload';

export interface LinkedLibrary {
  package: string;
  version: string;
  licence: string;
  /** The files of the payload that hold some of it. */
  files: string[];
}

export function linkedLibraries(payload: Payload): LinkedLibrary[] {
  const entries = [...payload.values()];
  return sortedUnique(entries.flatMap(({ elf }) => elf?.linked ?? [])).map((mark) => {
    const [name = '', version = '', ...licence] = mark.split(' ');
    const files = entries.flatMap(({ path, elf }) => (elf?.linked.includes(mark) ? path : [])).sort(compareText);
    return { package: name, version, licence: licence.join(' '), files };
  });
}

/** Whether each choice that the licence gives is the GPL or one of its kin. */
export function isCopyleft(licence: string): boolean {
  return licence.split(/ or /i).every((choice) => /GPL/i.test(choice) && !/exception/i.test(choice));
}

/** A CycloneDX 1.5 document. It has no date and no serial number, so that it is reproducible. */
export function cycloneDx(
  { name, version, sha256 }: { name: string; version: string; sha256: string },
  libraries: readonly LinkedLibrary[],
): string {
  const components = libraries.map((library) => {
    const purl = `pkg:deb/debian/${encodeURIComponent(library.package)}@${encodeURIComponent(library.version)}?distro=debian-12`;
    return {
      type: 'library',
      'bom-ref': purl,
      name: library.package,
      version: library.version,
      purl,
      // Only our own table speaks SPDX.
      licenses: [
        findLibrary(library.package) ? { expression: library.licence } : { license: { name: library.licence } },
      ],
      evidence: { occurrences: library.files.map((location) => ({ location })) },
    };
  });
  const component = {
    type: 'application',
    'bom-ref': name,
    name,
    version,
    hashes: [{ alg: 'SHA-256', content: sha256 }],
  };
  const dependencies = [{ ref: name, dependsOn: components.map((one) => one['bom-ref']) }];
  const document = {
    bomFormat: 'CycloneDX',
    specVersion: '1.5',
    version: 1,
    metadata: { component },
    components,
    dependencies,
  };
  return `${JSON.stringify(document, null, 2)}\n`;
}
