import { closeSync, openSync, readSync } from 'node:fs';
import { BLOCK, padded, sizeOf } from '../../archive/tar-header';

/** Where a layer's closing blocks begin, so that another can follow it. Layers have no sparse files or pax sizes. */
export function lengthOfMembers(file: string): number {
  const header = Buffer.alloc(BLOCK);
  const descriptor = openSync(file, 'r');
  let position = 0;
  try {
    while (readSync(descriptor, header, 0, BLOCK, position) === BLOCK && header.some((byte) => byte !== 0)) {
      position += BLOCK + padded(sizeOf(header));
    }
  } finally {
    closeSync(descriptor);
  }
  return position;
}
