import { closeSync, existsSync, openSync, readSync } from 'node:fs';
import { join } from 'node:path';
import { BLOCK, decodeHeader, flagOf, padded, sizeOf } from '../../archive/tar-header';
import { LAYER_FILES, readDeletions, type Layer } from '../../store/layer';

export interface Joinable {
  file: string;
  /** Where its closing blocks begin, so that another can follow it. */
  length: number;
}

const MAX_NAME = 4096;

/** Nothing if it puts a file where one of `folders` is. Adds its own to those. Layers have no sparse files or pax sizes. */
function measure(file: string, folders: Set<string>): Joinable | undefined {
  const [header, descriptor] = [Buffer.alloc(BLOCK), openSync(file, 'r')];
  const overrides = new Map<string, string>();
  let length = 0;
  try {
    while (readSync(descriptor, header, 0, BLOCK, length) === BLOCK && header.some((byte) => byte !== 0)) {
      const [size, flag] = [sizeOf(header), flagOf(header)];
      if (flag === 'L' || flag === 'x') {
        const bytes = Buffer.alloc(Math.min(size, MAX_NAME));
        const text = bytes.toString('utf8', 0, readSync(descriptor, bytes, 0, bytes.length, length + BLOCK));
        overrides.set('path', (flag === 'L' ? /^[^\0]*/ : /(?<= path=).*/).exec(text)?.[0] ?? '');
      } else if (flag !== 'K') {
        const { name, type } = decodeHeader(header, overrides);
        const path = name.replace(/^\.\/|\/$/g, '');
        if (type === 'directory') folders.add(path);
        else if (folders.has(path)) return undefined;
        overrides.clear();
      }
      length += BLOCK + padded(size);
    }
  } finally {
    closeSync(descriptor);
  }
  return { file, length };
}

/**
 * The first layers that can go into one upload. An engine finishes folders last, so where a later layer has put a file in
 * the place of one, Docker fails and Podman gives the file the folder's mode.
 */
export function joinableLayers(layers: readonly Layer[], folders: Set<string>): Joinable[] {
  const found: Joinable[] = [];
  for (const layer of layers) {
    const file = join(layer.folder, LAYER_FILES);
    const one = readDeletions(layer).length === 0 && existsSync(file) && measure(file, folders);
    if (!one) break;
    found.push(one);
  }
  return found;
}
