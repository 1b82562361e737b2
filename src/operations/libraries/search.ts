import { knownLibraries, findLibrary, libraryMachine, libraryRefusal } from '../../providers/libraries/known';
import { compareText, groupBy, sortedUnique } from '../../support/order';
import { BASE } from '../../debian/releases';
import { warning, type Diagnostic } from '../../diagnostics/diagnostic';
import { indexedLibraries } from '../../providers/libraries/debian-index';
import type { Location, MachineRequest } from '../../request/request';
import { openSession } from '../../resolve/session';
import { deploying } from '../environments/deploying';
import type { Observer } from '../results';

export interface FoundLibrary {
  /** What to put under `libraries`. */
  name: string;
  package: string;
  /** Null where Debian's index could not be had. */
  version: string | null;
  /** Null for a library outside our own table: only its package says. */
  licence: string | null;
  description: string | null;
  cpus: string[];
  platforms: string[];
}

/** Without a word, the libraries that have a familiar name. With one, all that mention it. */
export async function searchLibraries(
  location: Location,
  { word, ...request }: MachineRequest & { word?: string },
  observer: Observer,
): Promise<{ libraries: FoundLibrary[]; diagnostics: Diagnostic[] }> {
  const session = await openSession(location);
  const index = await deploying(session, request, observer, indexedLibraries);
  const builds = groupBy(index ?? [], (one) => one.package);
  const served = session.catalog.targets.filter((target) => !libraryRefusal(target));
  const describe = (name: string): FoundLibrary => {
    const [known, own] = [findLibrary(name), builds.get(name)];
    const machines: readonly unknown[] = own?.map(({ machine }) => machine) ?? BASE.machines;
    const targets = served.filter(({ compiler }) => machines.includes(libraryMachine(compiler.abi)));
    return {
      name: known?.name ?? name,
      package: name,
      version: own?.[0]?.version ?? null,
      licence: known?.licence ?? null,
      description: own?.[0]?.description ?? null,
      cpus: sortedUnique(targets.map(({ compiler }) => compiler.abi.cpu)),
      platforms: sortedUnique(targets.map(({ platform }) => platform)),
    };
  };

  const mentions = (...texts: string[]): boolean =>
    texts.some((text) => text.toLowerCase().includes(word?.toLowerCase() ?? ''));
  const familiar = knownLibraries().filter((one) => mentions(one.name, one.package, ...one.otherNames, ...one.headers));
  const others = [...(word ? builds : [])]
    .filter(([name, [{ description }]]) => mentions(name, description) && !findLibrary(name))
    .map(([name]) => name)
    .sort((a, b) => Number(mentions(b)) - Number(mentions(a)) || compareText(a, b));
  const libraries = [...familiar.map((one) => one.package), ...others].map(describe);
  const message = "Without Debian's index, this has only the familiar libraries, and no versions";
  const hint = 'Run it again with the network, and without --offline.';
  return { libraries, diagnostics: index ? [] : [warning('no-index', message, { hint })] };
}
