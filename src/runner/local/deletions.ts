import { readdirSync, type Dirent } from 'node:fs';
import { posix } from 'node:path';
import { groupBy } from '../../support/order';

/** One folder of an overlay's stack. In one that `deletes`, all that is no folder is a whiteout. */
export interface Lower {
  folder: string;
  deletes: boolean;
}

// Names are Latin-1 throughout, so that any bytes survive.
export function pathOf(folder: string, path: string): Buffer {
  return Buffer.concat([Buffer.from(`${folder}/`), Buffer.from(path, 'latin1')]);
}

function childrenOf(lower: Lower, path: string): Dirent[] {
  try {
    return readdirSync(pathOf(lower.folder, path), { withFileTypes: true, encoding: 'latin1' });
  } catch {
    return [];
  }
}

/**
 * What the lower folders (highest first) show and a job's end state lacks. `changed` are the folders that the job
 * wrote to, and `remaining` is what they hold now. The overlay's own marks will not do: a folder that was removed
 * and made again is marked opaque, and would hide what a sibling step puts there.
 */
export function findDeletions(lowers: readonly Lower[], changed: string[], remaining: string[]): string[] {
  const remains = new Set(remaining);
  const belowRoot = changed.filter((path) => path !== '.');
  const subfolders = groupBy(belowRoot, (path) => posix.dirname(path));
  const deleted: string[] = [];

  const compare = (path: string, holders: readonly Lower[]): void => {
    const shown = new Map<string, { visible: boolean; holders: Lower[]; covered: boolean }>();
    for (const lower of holders) {
      for (const child of childrenOf(lower, path)) {
        const isFolder = child.isDirectory();
        const seen = shown.get(child.name) ?? { visible: isFolder || !lower.deletes, holders: [], covered: false };
        seen.covered ||= !isFolder;
        if (!seen.covered) seen.holders.push(lower);
        shown.set(child.name, seen);
      }
    }
    for (const [name, { visible }] of shown) {
      if (visible && !remains.has(`${path}/${name}`)) deleted.push(`${path}/${name}`.slice(2));
    }
    for (const folder of subfolders.get(path) ?? []) {
      const below = shown.get(posix.basename(folder))?.holders ?? [];
      if (below.length > 0) compare(folder, below);
    }
  };

  compare('.', lowers);
  return deleted.sort();
}
