import { existsSync, statSync } from 'node:fs';
import { digestOf } from '../support/digest';
import { markUsed } from './lease';
import { sizeOfTree } from './sizes';
import { listFolder, readJson, type Store, type StoredEntry } from './store';

const MEASURED = 'size.json';
/** Raise it when what earlier releases put into a project's cache must not be used. Their folders then age out. */
const LAYOUT = 2;
/** The dependencies that were downloaded for any project, so that a changed lock fetches only what is new. */
export const DOWNLOAD_CACHE = digestOf('dependencies').slice(0, 32);

/** By folder and not by name, so that a stranger's project cannot pose as one of the user's. */
export function compilerCacheKey(projectFolder: string): string {
  return digestOf(['compiler cache', LAYOUT, projectFolder]).slice(0, 32);
}

/** Whether a step of that project has run with this store. */
export function hasCompilerCache(store: Store, projectFolder: string): boolean {
  return existsSync(store.path('cache', compilerCacheKey(projectFolder)));
}

/** Notes that a cache is in use. Returns the folder for its files, unless an engine keeps those. */
export function openCompilerCache(store: Store, key: string): string {
  const files = store.folder('cache', key, 'files');
  markUsed(files);
  return files;
}

/** Walking a cache takes time, so a size that was measured within `maxAgeMs` will do. */
export function listCompilerCaches(store: Store, maxAgeMs = 0): StoredEntry[] {
  return listFolder(store.path('cache')).map((key) => {
    const usedAt = statSync(store.path('cache', key, 'files'), { throwIfNoEntry: false })?.mtimeMs ?? 0;
    const last = readJson(store.path('cache', key, MEASURED)) as { bytes: number; at: number } | undefined;
    if (maxAgeMs > 0 && last && (usedAt < last.at - maxAgeMs || Date.now() < last.at + maxAgeMs))
      return { area: 'cache', key, bytes: last.bytes, usedAt };
    const bytes = sizeOfTree(store.path('cache', key));
    if (maxAgeMs > 0 && usedAt > 0) store.writeJson(['cache', key, MEASURED], { bytes, at: Date.now() });
    return { area: 'cache', key, bytes, usedAt };
  });
}
