import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { digestOfFile, digestOfFileSync } from '../support/digest';
import { LAYER_FILES } from './layer';
import { isSealed } from './unpacked';

export const MANIFEST = 'entry.json';
/** A stream would take longer to set up than such a file takes to read. */
const READ_AT_ONCE = 1 << 20;

/** What an entry was made with. Each record is by file name. */
export interface Manifest<Facts> {
  sizes: Record<string, number>;
  digests?: Record<string, string>;
  /** When each file was last written. One that still has this time is not read to be checked. */
  times?: Record<string, number>;
  facts: Facts;
}

export async function describeEntry<Facts>(folder: string, facts: Facts): Promise<Manifest<Facts>> {
  const manifest: Required<Manifest<Facts>> = { sizes: {}, digests: {}, times: {}, facts };
  for (const name of readdirSync(folder)) {
    const file = join(folder, name);
    const { size, mtimeMs } = statSync(file);
    manifest.sizes[name] = size;
    manifest.times[name] = mtimeMs;
    manifest.digests[name] = size < READ_AT_ONCE ? digestOfFileSync(file) : (await digestOfFile(file)).toString('hex');
  }
  return manifest;
}

/** `redated` is a whole entry with other times, as in a store that was copied. They are put into the manifest. */
export function checkEntry(folder: string, manifest: Manifest<unknown>): 'whole' | 'redated' | 'damaged' {
  const { sizes, digests, times } = manifest;
  let state: 'whole' | 'redated' = 'whole';
  for (const [name, size] of Object.entries(sizes)) {
    const stats = statSync(join(folder, name), { throwIfNoEntry: false });
    if (!stats && name === LAYER_FILES && isSealed(folder)) continue;
    if (stats?.size !== size) return 'damaged';
    if (!digests || !times || stats.mtimeMs === times[name]) continue;
    if (digestOfFileSync(join(folder, name)) !== digests[name]) return 'damaged';
    times[name] = stats.mtimeMs;
    state = 'redated';
  }
  return state;
}
