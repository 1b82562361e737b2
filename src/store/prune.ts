import { existsSync, lstatSync, renameSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { usageFault } from '../core/diagnostic';
import { LAYER_FILES, LAYER_UNPACKED } from './layer';
import { withLeasedKeys } from './lease';
import { listFolder, readJson, type Area, type Store } from './store';

const DEFAULT_LIMIT = '20G';
const LAST_PRUNED = 'pruned.json';
const PRUNE_EVERY_MS = 600_000;

export interface StoredEntry {
  area: Area;
  key: string;
  bytes: number;
  usedAt: number;
}

export interface Limits {
  bytes: number;
  ageMs?: number;
}

/** Sizes such as 500M or 1.5 GB. */
export function parseSize(text: string): number | undefined {
  const [, number, unit = '', binary] = /^\s*(\d+(?:\.\d+)?)\s*(?:([kmgt])(i)?)?b?\s*$/i.exec(text) ?? [];
  if (!number) return undefined;
  return Math.round(Number(number) * (binary ? 1024 : 1000) ** (unit ? 'kmgt'.indexOf(unit.toLowerCase()) + 1 : 0));
}

export function sizeLimit(variable = 'SYNOBUILD_CACHE_SIZE', fallback = DEFAULT_LIMIT): number {
  const text = process.env[variable] || fallback;
  const bytes = parseSize(text);
  if (bytes !== undefined) return bytes;
  throw usageFault('bad-variable', `${variable} is "${text}"`, {
    hint: 'Set it to a size such as 20G, or unset it.',
  });
}

export function sizeOfTree(path: string): number {
  const stats = lstatSync(path, { throwIfNoEntry: false });
  if (!stats?.isDirectory()) return stats?.size ?? 0;
  return listFolder(path).reduce((sum, name) => sum + sizeOfTree(join(path, name)), 0);
}

/** An unpacked layer is taken to be as large as its archive, which saves walking it. */
export function sizeOfEntry(folder: string): number {
  const names = listFolder(folder).map((name) => (name === LAYER_UNPACKED ? LAYER_FILES : name));
  return names.reduce((sum, name) => sum + (statSync(join(folder, name), { throwIfNoEntry: false })?.size ?? 0), 0);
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
        const fits =
          left <= limits.bytes && limits.bytes > 0 && Date.now() - entry.usedAt <= (limits.ageMs ?? Infinity);
        if (fits || leased.has(entry.key) || !existsSync(folder)) continue;
        renameSync(folder, join(scratch, `${entry.area}-${entry.key}`));
        left -= entry.bytes;
        taken.push(entry);
      }
      return taken;
    });
    return Promise.resolve(removed);
  });
}

/** After a build. Listing a large store takes time, so it is done only now and then, or after much was added. */
export async function keepWithinLimit(store: Store, limit: number, addedBytes: number): Promise<void> {
  const last = Number(readJson(store.path(LAST_PRUNED)) ?? 0);
  if (Date.now() - last < PRUNE_EVERY_MS && addedBytes < limit / 100) return;
  store.writeJson([LAST_PRUNED], Date.now());
  await prune(store, [...listEntries(store, 'steps'), ...listEntries(store, 'sources')], { bytes: limit });
}
