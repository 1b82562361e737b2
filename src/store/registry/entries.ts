import { createReadStream, createWriteStream, statSync } from 'node:fs';
import { join } from 'node:path';
import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { createGunzip, createGzip } from 'node:zlib';
import { errorCode } from '../../diagnostics/diagnostic';
import { digestOfFile } from '../../support/digest';
import { LAYER_FILES, readLayer } from '../layer';
import { STORE_FORMAT, type Area, type Entry, type Store } from '../store';
import { BadContent, type Descriptor, type Registry } from './registry';

const CONFIG_TYPE = 'application/vnd.synobuild.entry.v1+json';
const FILE_TYPE = 'application/vnd.synobuild.file.v1+gzip';
const TITLE = 'org.opencontainers.image.title';

function tagOf(area: Area, key: string): string {
  return `${area}-${STORE_FORMAT}-${key}`;
}

export function pushCompressed(registry: Registry, store: Store, content: Readable, type: string): Promise<Descriptor> {
  return store.withScratch(async (scratch) => {
    const packed = join(scratch, 'blob');
    await pipeline(content, createGzip({ level: 1, chunkSize: 1 << 18 }), createWriteStream(packed));
    const digest = `sha256:${(await digestOfFile(packed)).toString('hex')}`;
    return registry.putBlob({ mediaType: type, digest, size: statSync(packed).size }, packed);
  });
}

/** An entry is an artifact with a blob for each file. One that is there stays, unless `replace` is set. */
export async function pushEntry(
  registry: Registry,
  store: Store,
  area: Area,
  key: string,
  replace = false,
): Promise<void> {
  const entry = store.find(area, key);
  if (!entry || (!replace && (await registry.hasManifest(tagOf(area, key))))) return;
  const layers: Descriptor[] = [];
  for (const name of entry.files) {
    const content = name === LAYER_FILES ? readLayer(entry) : createReadStream(join(entry.folder, name));
    layers.push({ ...(await pushCompressed(registry, store, content, FILE_TYPE)), annotations: { [TITLE]: name } });
  }
  const config = await registry.putBytes(CONFIG_TYPE, Buffer.from(JSON.stringify({ key, facts: entry.facts })));
  await registry.putManifest(tagOf(area, key), { config, layers });
}

/** Nothing if the registry lacks it. `check` throws a BadContent for an entry that must not be kept. */
export async function pullEntry<Facts>(
  registry: Registry,
  store: Store,
  area: Area,
  key: string,
  check?: (facts: Facts, folder: string) => Promise<void>,
): Promise<Entry<Facts> | undefined> {
  try {
    const manifest = await registry.getManifest(tagOf(area, key));
    if (!manifest) return undefined;
    if (manifest.config.mediaType !== CONFIG_TYPE || manifest.layers.some(({ mediaType }) => mediaType !== FILE_TYPE))
      throw new BadContent('it is an artifact of another kind');
    return await store.obtain<Facts>(area, key, {}, async (folder) => {
      const config = JSON.parse((await registry.readBlob(manifest.config)).toString()) as { key: string; facts: Facts };
      if (config.key !== key) throw new BadContent('it is the result of something else');
      for (const layer of manifest.layers) {
        const name = layer.annotations?.[TITLE] ?? '';
        if (!/^\w[\w.-]*$/.test(name) || name === 'unpacked') throw new BadContent(`it has a file named "${name}"`);
        const file = join(folder, name);
        await pipeline(registry.getBlob(layer), createGunzip({ chunkSize: 1 << 18 }), createWriteStream(file));
      }
      await check?.(config.facts, folder);
      return config.facts;
    });
  } catch (thrown) {
    const { name, message } = thrown as Error;
    throw ['SyntaxError', 'TypeError'].includes(name) || errorCode(thrown)?.startsWith('Z_')
      ? new BadContent(`it is malformed: ${message}`)
      : thrown;
  }
}
