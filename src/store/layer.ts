import { createWriteStream, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { writeTar, type TarMember } from '../core/tar';

/** What was added or changed, with the folders above it. */
export const LAYER_FILES = 'files.tar';
/** What was deleted: relative paths, each ended by a NUL. Absent if nothing was. */
export const LAYER_DELETIONS = 'deleted';
/** The local runner's copy, as folders of an overlay. */
export const LAYER_UNPACKED = 'unpacked';

/** A store entry that holds changes to a file system. */
export interface Layer {
  key: string;
  folder: string;
}

export function writeLayer(folder: string, members: Iterable<TarMember> | AsyncIterable<TarMember>): Promise<void> {
  return writeTar(members, createWriteStream(join(folder, LAYER_FILES)));
}

/** The deleted paths, as Latin-1 so that any bytes survive. A script could have written the list, so it is checked. */
export function readDeletions(layer: Layer): string[] {
  const file = join(layer.folder, LAYER_DELETIONS);
  if (!existsSync(file)) return [];
  return readFileSync(file, 'latin1')
    .split('\0')
    .filter((path) => path.split('/').every((part) => part !== '' && part !== '.' && part !== '..'));
}
