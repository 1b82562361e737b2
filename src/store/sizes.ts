import { lstatSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { usageFault } from '../diagnostics/diagnostic';
import { parseSize } from '../support/size';
import { LAYER_FILES } from './layer';
import { MANIFEST, type Manifest } from './manifest';
import { listFolder, readJson } from './store';
import { UNPACKED } from './unpacked';

export function sizeLimit(variable = 'SYNOBUILD_CACHE_SIZE', fallback = '20G'): number {
  const text = process.env[variable] || fallback;
  const bytes = parseSize(text);
  if (bytes !== undefined) return bytes;
  const hint = 'Set it to a size such as 20G, or unset it.';
  throw usageFault('bad-variable', `${variable} is "${text}"`, { hint });
}

/** What cannot be read counts as empty: scripts write some of these trees, even now. */
export function sizeOfTree(path: string): number {
  try {
    const stats = lstatSync(path);
    if (!stats.isDirectory()) return stats.size;
    return readdirSync(path).reduce((sum, name) => sum + sizeOfTree(join(path, name)), 0);
  } catch {
    return 0;
  }
}

/** What a layer's archive takes, or took. */
export function sizeOfArchive(folder: string): number {
  return (readJson(join(folder, MANIFEST)) as Partial<Manifest<unknown>> | undefined)?.sizes?.[LAYER_FILES] ?? 0;
}

/** An unpacked layer is taken to be as large as its archive, which saves walking it. */
export function sizeOfEntry(folder: string): number {
  const sizeOf = (name: string): number =>
    name === UNPACKED ? sizeOfArchive(folder) : (statSync(join(folder, name), { throwIfNoEntry: false })?.size ?? 0);
  return listFolder(folder).reduce((sum, name) => sum + sizeOf(name), 0);
}
