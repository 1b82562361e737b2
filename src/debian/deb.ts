import { readFileSync } from 'node:fs';
import { posix } from 'node:path';
import type { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { decompressBytes } from '../archive/compression';
import { readTar } from '../archive/tar';

const [MAGIC, HEADER] = [8, 60];

/** A Debian package is an ar archive of two tars, which may be compressed. */
function tarIn(file: string, name: 'control.tar' | 'data.tar'): Readable {
  const bytes = readFileSync(file);
  for (let at = MAGIC; at + HEADER <= bytes.length;) {
    const size = Number(bytes.toString('latin1', at + 48, at + 58));
    const member = bytes.subarray(at + HEADER, at + HEADER + size);
    if (bytes.toString('latin1', at, at + name.length) === name) return decompressBytes(member);
    if (!(size >= 0)) break;
    at += HEADER + size + (size % 2);
  }
  throw new Error('it is no Debian package');
}

export function dataOfDeb(file: string): Readable {
  return tarIn(file, 'data.tar');
}

export function filesOfDeb(file: string): ReturnType<typeof readTar> {
  return readTar(dataOfDeb(file));
}

/** Its description and scripts, by their names. */
export async function controlOfDeb(file: string): Promise<Map<string, Buffer>> {
  const files = new Map<string, Buffer>();
  for await (const { header, body } of readTar(tarIn(file, 'control.tar')))
    if (header.type === 'file') files.set(posix.basename(header.name), await buffer(body));
  return files;
}
