import { rmSync, statSync, utimesSync } from 'node:fs';
import { asFault } from '../../diagnostics/diagnostic';
import { defaultStoreFolder, listFolder, readJson, Store } from '../../store/store';
import { digestOf } from '../../support/digest';
import { FACTS_VERSION, type PackageFacts } from './package-facts';

export type StoredFacts = [path: string, stamp: string, facts: PackageFacts][];

const FOLDER = 'served';
const KEPT_MS = 30 * 86_400_000;

function nameOf(roots: readonly string[]): string {
  return `${digestOf([FACTS_VERSION, roots.toSorted()]).slice(0, 32)}.json`;
}

/** They only make the next start quicker, so a store that cannot be used is no fault. */
function withStore<Result>(work: (store: Store) => Result): Result | undefined {
  try {
    return work(new Store(defaultStoreFolder()));
  } catch (thrown) {
    if (asFault(thrown)) return undefined;
    throw thrown;
  }
}

export function loadFacts(roots: readonly string[]): StoredFacts {
  const stored = withStore((store) => {
    const file = store.path(FOLDER, nameOf(roots));
    utimesSync(file, new Date(), new Date());
    return readJson(file);
  });
  const isWhole = (item: unknown): boolean =>
    Array.isArray(item) && Boolean((item[2] as PackageFacts | undefined)?.info);
  return Array.isArray(stored) ? (stored.filter(isWhole) as StoredFacts) : [];
}

export function saveFacts(roots: readonly string[], facts: StoredFacts): void {
  withStore((store) => {
    store.writeJson([FOLDER, nameOf(roots)], facts);
    for (const path of listFolder(store.path(FOLDER)).map((name) => store.path(FOLDER, name)))
      if (Date.now() - statSync(path).mtimeMs > KEPT_MS) rmSync(path);
  });
}
