import { closeSync, openSync, readSync } from 'node:fs';

const BLOCK = 512;
const SIZE_FIELD = 124;

/** Where a tar's closing blocks begin, so that another can follow it in one stream. */
export function lengthOfMembers(file: string): number {
  const header = Buffer.alloc(BLOCK);
  const descriptor = openSync(file, 'r');
  let position = 0;
  try {
    while (readSync(descriptor, header, 0, BLOCK, position) === BLOCK && header.some((byte) => byte !== 0)) {
      // From 8 GiB on, the size is binary rather than octal.
      const isBinary = header[SIZE_FIELD] === 0x80;
      const size = isBinary
        ? header.readUIntBE(SIZE_FIELD + 6, 6)
        : parseInt(header.toString('latin1', SIZE_FIELD, SIZE_FIELD + 12), 8);
      position += BLOCK + Math.ceil((size || 0) / BLOCK) * BLOCK;
    }
  } finally {
    closeSync(descriptor);
  }
  return position;
}
