import { existsSync, mkdirSync, renameSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { assetPath } from '../../system/assets';
import { machineFault } from '../../diagnostics/diagnostic';
import { remember } from '../../collections/memo';
import { runProcess } from '../../system/process';
import { LAYER_FILES, LAYER_UNPACKED, readDeletions, writePathList, type Layer } from '../../store/layer';
import { markUsed } from '../../store/lease';
import type { Store } from '../../store/store';
import type { Lower } from './deletions';
import { AS_ROOT, checkNamespaces, HOST_ENV } from './host';
import { TreeMerger, type Merged } from './merged-layers';

/** Has the time at which the tree beside it was last known to be whole. */
const CHECKED = 'checked';

/** Layers as folders for an overlay. One that somebody has changed, as cleaners of caches do, is unpacked again. */
export class UnpackedLayers {
  /** Steps that start together need the same layers, and should not wait at a lock for each other. */
  readonly #ready = new Map<string, Promise<void>>();

  constructor(private readonly store: Store) {}

  /** A layer that was checked within `trustMs` is not walked again. */
  async lowersOf(layers: readonly (Layer | Merged)[], trustMs: number, signal: AbortSignal): Promise<Lower[]> {
    const lowers: Lower[] = [];
    for (const item of layers) {
      const layer = 'members' in item ? await this.#entryFor(item, signal) : item;
      const unpacked = join(layer.folder, LAYER_UNPACKED);
      const start = (): Promise<void> =>
        this.#prepare(layer, unpacked, trustMs, signal).catch((thrown: unknown) => {
          this.#ready.delete(layer.key);
          throw thrown;
        });
      await remember(this.#ready, layer.key, start);
      // Another run may have replaced the entry since.
      if (!existsSync(join(unpacked, 'files'))) await start();
      if (existsSync(join(unpacked, 'whiteouts'))) lowers.push({ folder: join(unpacked, 'whiteouts'), deletes: true });
      lowers.push({ folder: join(unpacked, 'files'), deletes: false });
    }
    return lowers;
  }

  /** It is kept and pruned among the sources, and holds nothing but its unpacked files. */
  async #entryFor(merged: Merged, signal: AbortSignal): Promise<Layer & Merged> {
    const { folder } = await this.store.obtain('sources', merged.key, { signal }, () => Promise.resolve({}));
    markUsed(folder);
    return { ...merged, folder };
  }

  async #prepare(
    layer: Layer & Partial<Merged>,
    unpacked: string,
    trustMs: number,
    signal: AbortSignal,
  ): Promise<void> {
    const isWhole = async (): Promise<boolean> => {
      const checked = statSync(join(unpacked, CHECKED), { throwIfNoEntry: false });
      if (!checked || !existsSync(join(unpacked, 'files'))) return false;
      if (Math.abs(Date.now() - checked.mtimeMs) < trustMs) return true;
      const options = { cwd: unpacked, env: HOST_ENV, signal };
      return (await runProcess('bash', [assetPath('src/runner/local/check-layer.sh')], options)).status === 0;
    };
    if (await isWhole()) return;
    await this.store.withLock(`${layer.key}-unpack`, { signal }, async () => {
      if (!(await isWhole())) await this.#unpack(layer, unpacked, signal);
    });
  }

  #unpack(layer: Layer & Partial<Merged>, destination: string, signal: AbortSignal): Promise<void> {
    return this.store.withScratch(async (scratch) => {
      const run = async (script: string, layers: readonly Layer[]): Promise<void> => {
        const archives = layers.map(({ folder }) => join(folder, LAYER_FILES));
        const args = [...AS_ROOT, 'bash', assetPath('src/runner/local', script), ...archives];
        const { status, tail } = await runProcess('unshare', args, { cwd: scratch, env: HOST_ENV, signal });
        if (status === 0) return;
        await checkNamespaces();
        throw machineFault('store-entry', `${layer.folder} could not be unpacked: ${tail}`, {
          hint: 'Free some disk space. If there is enough, delete that folder and it will be made again.',
        });
      };
      let deletions = readDeletions(layer);
      if (layer.members) {
        await run('unpack-each.sh', layer.members);
        const tree = join(scratch, LAYER_UNPACKED, 'files');
        mkdirSync(tree, { recursive: true });
        const merger = new TreeMerger(tree, scratch);
        layer.members.forEach((member, index) => merger.add(join(scratch, String(index)), readDeletions(member)));
        deletions = merger.finish();
      }
      writePathList(join(scratch, 'deleted'), deletions);
      await run('unpack-layer.sh', layer.members ? [] : [layer]);
      writeFileSync(join(scratch, LAYER_UNPACKED, CHECKED), '');
      if (existsSync(destination)) renameSync(destination, join(scratch, 'old'));
      renameSync(join(scratch, LAYER_UNPACKED), destination);
    });
  }
}
