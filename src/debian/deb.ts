import { readFileSync } from 'node:fs';
import { Readable } from 'node:stream';
import { decompress, kindOf } from '../archive/compression';
import { readTar } from '../archive/tar';

const [MAGIC, HEADER] = [8, 60];

/** The files of a Debian package, which is an ar archive with them in its member data.tar. */
export function filesOfDeb(file: string): ReturnType<typeof readTar> {
  const bytes = readFileSync(file);
  for (let at = MAGIC; at + HEADER <= bytes.length;) {
    const size = Number(bytes.toString('latin1', at + 48, at + 58));
    const member = bytes.subarray(at + HEADER, at + HEADER + size);
    if (bytes.toString('latin1', at, at + 8) === 'data.tar')
      return readTar(decompress(Readable.from([member], { objectMode: false }), kindOf(member)));
    if (!(size >= 0)) break;
    at += HEADER + size + (size % 2);
  }
  throw new Error('it is no Debian package');
}
