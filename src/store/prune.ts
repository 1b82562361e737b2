import { existsSync, renameSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { listCompilerCaches } from './compiler-caches';
import { withLeasedKeys } from './lease';
import { sizeOfEntry } from './sizes';
import { listFolder, readJson, type Area, type Store, type StoredEntry } from './store';

const LAST_PRUNED = 'pruned.json';
const PRUNE_EVERY_MS = 600_000;
const DAY_MS = 86_400_000;
/** An engine's caches are not measured after a build, so they need an end of their own. */
const IDLE_CACHE_MS = 30 * DAY_MS;

export interface Limits {
  bytes: number;
  ageMs?: number;
}

export function listEntries(store: Store, area: Area): StoredEntry[] {
  return listFolder(store.path(area)).map((key) => {
    const folder = store.path(area, key);
    return { area, key, bytes: sizeOfEntry(folder), usedAt: statSync(folder, { throwIfNoEntry: false })?.mtimeMs ?? 0 };
  });
}

export function totalSize(entries: readonly StoredEntry[]): number {
  return entries.reduce((sum, { bytes }) => sum + bytes, 0);
}

/** Removes the entries that were used longest ago until the rest fit the limits. Those in use stay. */
export function prune(store: Store, entries: readonly StoredEntry[], limits: Limits): Promise<StoredEntry[]> {
  return store.withScratch((scratch) => {
    const removed = withLeasedKeys(store, (leased) => {
      let left = totalSize(entries);
      const taken: StoredEntry[] = [];
      for (const entry of [...entries].sort((a, b) => a.usedAt - b.usedAt)) {
        const folder = store.path(entry.area, entry.key);
        const ageMs = Math.min(limits.ageMs ?? Infinity, entry.area === 'cache' ? IDLE_CACHE_MS : Infinity);
        const fits = left <= limits.bytes && limits.bytes > 0 && Date.now() - entry.usedAt <= ageMs;
        if (fits || leased.has(entry.key)) continue;
        if (existsSync(folder)) renameSync(folder, join(scratch, `${entry.area}-${entry.key}`));
        left -= entry.bytes;
        taken.push(entry);
      }
      return taken;
    });
    return Promise.resolve(removed);
  });
}

/** After a build. Listing a large store takes time, so it is done only now and then, or after much was added. */
export async function keepWithinLimit(store: Store, limit: number, addedBytes: number): Promise<StoredEntry[]> {
  const last = Number(readJson(store.path(LAST_PRUNED)) ?? 0);
  if (Date.now() - last < PRUNE_EVERY_MS && addedBytes < limit / 100) return [];
  store.writeJson([LAST_PRUNED], Date.now());
  const entries = [...listEntries(store, 'steps'), ...listEntries(store, 'sources')];
  return prune(store, [...entries, ...listCompilerCaches(store, DAY_MS)], { bytes: limit });
}
