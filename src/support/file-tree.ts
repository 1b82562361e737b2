import { posix } from 'node:path';

/** A small file, link or (with neither content nor link) folder, by its path from the root of a container. */
export interface TreeEntry {
  path: string;
  content?: string;
  executable?: boolean;
  link?: string;
}

/** The folders above a relative path, outermost first. */
export function ancestorsOf(path: string): string[] {
  const parent = posix.dirname(path);
  return parent === '.' || parent === '/' ? [] : [...ancestorsOf(parent), parent];
}

/** The entries, each after the folders that hold it. */
export function withFolders(entries: readonly TreeEntry[]): TreeEntry[] {
  const all = new Map<string, TreeEntry>();
  for (const entry of entries) {
    for (const path of ancestorsOf(entry.path)) if (!all.has(path)) all.set(path, { path });
    all.set(entry.path, entry);
  }
  return [...all.values()];
}
