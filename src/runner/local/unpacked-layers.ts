import { existsSync, mkdirSync, renameSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { assetPath } from '../../support/assets';
import { machineFault } from '../../diagnostics/diagnostic';
import { remember } from '../../support/memo';
import { runProcess } from '../../support/process';
import { LAYER_FILES, readDeletions, writePathList, type Layer } from '../../store/layer';
import { markUsed } from '../../store/lease';
import type { Store } from '../../store/store';
import { isUnpackedWhole, markChecked, seal, UNPACKED } from '../../store/unpacked';
import type { Lower } from './deletions';
import { AS_ROOT, checkNamespaces, HOST_ENV } from './host';
import { TreeMerger, type Merged } from './merged-layers';
import { unpackIfSmall } from './small-layers';

type Packed = Layer & Partial<Merged>;

const KEPT_TWICE_BYTES = 3 << 20;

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
      const unpacked = join(layer.folder, UNPACKED);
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

  async #prepare(layer: Packed, unpacked: string, trustMs: number, signal: AbortSignal): Promise<void> {
    if (await isUnpackedWhole(layer.folder, trustMs)) return;
    await this.store.withLock(`${layer.key}-unpack`, { signal }, async () => {
      if (await isUnpackedWhole(layer.folder, trustMs)) return;
      await this.#unpack(layer, unpacked, signal);
      const archive = join(layer.folder, LAYER_FILES);
      // Sources and results keep theirs: that is what a shared cache gets, and they are pruned.
      const isPart = dirname(layer.folder) === this.store.path('parts');
      if (isPart && statSync(archive).size > KEPT_TWICE_BYTES) await seal(layer.folder, archive);
    });
  }

  #unpack(layer: Packed, destination: string, signal: AbortSignal): Promise<void> {
    return this.store.withScratch(async (scratch) => {
      const run = async (script: string, layers: readonly Layer[]): Promise<void> => {
        const archives = layers.map(({ folder }) => join(folder, LAYER_FILES));
        const args = [...AS_ROOT, 'bash', assetPath('src/runner/local', script), ...archives];
        const { status, tail } = await runProcess('unshare', args, { cwd: scratch, env: HOST_ENV, signal });
        if (status === 0) return;
        await checkNamespaces();
        const hint = 'Free some disk space. If there is enough, delete that folder and it will be made again.';
        throw machineFault('store-entry', `${layer.folder} could not be unpacked: ${tail}`, { hint });
      };
      const tree = join(scratch, UNPACKED, 'files');
      let deletions = readDeletions(layer);
      if (layer.members) {
        await run('unpack-each.sh', layer.members);
        mkdirSync(tree, { recursive: true });
        const merger = new TreeMerger(tree, scratch);
        layer.members.forEach((member, index) => merger.add(join(scratch, String(index)), readDeletions(member)));
        deletions = merger.finish();
      }
      const hasFiles = layer.members !== undefined || (await unpackIfSmall(join(layer.folder, LAYER_FILES), tree));
      if (!hasFiles || deletions.length > 0) {
        writePathList(join(scratch, 'deleted'), deletions);
        await run('unpack-layer.sh', hasFiles ? [] : [layer]);
      }
      markChecked(join(scratch, UNPACKED));
      if (existsSync(destination)) renameSync(destination, join(scratch, 'old'));
      renameSync(join(scratch, UNPACKED), destination);
    });
  }
}
