import { createReadStream, readFileSync, statSync } from 'node:fs';
import { Readable } from 'node:stream';

/** The text of a file that a host may or may not have. Empty if it cannot be read. */
export function readIfThere(file = ''): string {
  try {
    return readFileSync(file, 'utf8');
  } catch {
    return '';
  }
}

const CHUNK_BYTES = 1 << 20;

/** A file's first `length` bytes. A small one is read at once, as each turn through Node's threads takes longer. */
export function streamOfFile(path: string, length = Infinity): Readable {
  const stats = statSync(path);
  if (length > 0 && (!stats.isFile() || stats.size > CHUNK_BYTES))
    return createReadStream(path, { highWaterMark: CHUNK_BYTES, end: length - 1 });
  return Readable.from(length > 0 ? [readFileSync(path).subarray(0, length)] : [], { objectMode: false });
}
