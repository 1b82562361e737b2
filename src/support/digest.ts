import { createHash } from 'node:crypto';
import { closeSync, openSync, readSync } from 'node:fs';
import { streamOfFile } from './files';
import { jsonPieces } from './json-pieces';

/** SHA-256 of a value's JSON, so the order of an object's keys counts. */
export function digestOf(value: unknown): string {
  return createHash('sha256').update(JSON.stringify(value)).digest('hex');
}

/** What `digestOf` gives for an array of these, with neither the array nor its JSON in memory. */
export function digestOfEach<Item>(items: Iterable<Item>, describe: (item: Item) => unknown): string {
  const hash = createHash('sha256').update('[');
  for (const piece of jsonPieces(items, (item) => JSON.stringify(describe(item)))) hash.update(piece);
  return hash.update(']').digest('hex');
}

export async function digestOfFile(path: string, algorithm = 'sha256'): Promise<Buffer> {
  const hash = createHash(algorithm);
  for await (const chunk of streamOfFile(path)) hash.update(chunk as Buffer);
  return hash.digest();
}

/** SHA-256 in hexadecimal. */
export function digestOfFileSync(path: string): string {
  const [hash, chunk, descriptor] = [createHash('sha256'), Buffer.allocUnsafe(1 << 16), openSync(path, 'r')];
  try {
    for (let length; (length = readSync(descriptor, chunk)) > 0;) hash.update(chunk.subarray(0, length));
  } finally {
    closeSync(descriptor);
  }
  return hash.digest('hex');
}
