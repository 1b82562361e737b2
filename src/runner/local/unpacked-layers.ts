import { existsSync, renameSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { assetPath } from '../../system/assets';
import { machineFault } from '../../diagnostics/diagnostic';
import { remember } from '../../collections/memo';
import { runProcess } from '../../system/process';
import { LAYER_FILES, LAYER_UNPACKED, readDeletions, writePathList, type Layer } from '../../store/layer';
import type { Store } from '../../store/store';
import type { Lower } from './deletions';
import { AS_ROOT, checkNamespaces, HOST_ENV } from './host';

/** Has the time at which the tree beside it was last known to be whole. */
const CHECKED = 'checked';

/** Layers as folders for an overlay. One that somebody has changed, as cleaners of caches do, is unpacked again. */
export class UnpackedLayers {
  /** Steps that start together need the same layers, and should not wait at a lock for each other. */
  readonly #ready = new Map<string, Promise<void>>();

  constructor(private readonly store: Store) {}

  /** A layer that was checked within `trustMs` is not walked again. */
  async lowersOf(layers: readonly Layer[], trustMs: number, signal: AbortSignal): Promise<Lower[]> {
    const lowers: Lower[] = [];
    for (const layer of layers) {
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

  async #prepare(layer: Layer, unpacked: string, trustMs: number, signal: AbortSignal): Promise<void> {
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

  #unpack(layer: Layer, destination: string, signal: AbortSignal): Promise<void> {
    return this.store.withScratch(async (scratch) => {
      writePathList(join(scratch, 'deleted'), readDeletions(layer));
      const args = [...AS_ROOT, 'bash', assetPath('src/runner/local/unpack-layer.sh'), join(layer.folder, LAYER_FILES)];
      const { status, tail } = await runProcess('unshare', args, { cwd: scratch, env: HOST_ENV, signal });
      if (status !== 0) {
        await checkNamespaces();
        throw machineFault('store-entry', `${layer.folder} could not be unpacked: ${tail}`, {
          hint: 'Free some disk space. If there is enough, delete that folder and it will be made again.',
        });
      }
      writeFileSync(join(scratch, LAYER_UNPACKED, CHECKED), '');
      if (existsSync(destination)) renameSync(destination, join(scratch, 'old'));
      renameSync(join(scratch, LAYER_UNPACKED), destination);
    });
  }
}
