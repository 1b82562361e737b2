import type { Readable } from 'node:stream';
import { ByteReader } from './byte-reader';
import {
  BLOCK,
  decodeHeader,
  flagOf,
  hasRightChecksum,
  padded,
  parsePax,
  PAX_FIELDS,
  sizeOf,
  textAt,
  type PaxRecords,
  type TarHeader,
} from './tar-header';
import { contentOf, readLayout } from './tar-sparse';

const MAX_EXTENSION = 4 << 20;
/** Of the headers that describe later ones: GNU's long name and link, pax's own and global, and Solaris's pax. */
const EXTENSION_FLAGS = 'LKxgX';
const EMPTY_BLOCK = Buffer.alloc(BLOCK);

export interface TarEntry {
  header: TarHeader;
  body: AsyncIterable<Buffer>;
  /** How many bytes of the body are zeros that the archive does not hold. */
  holes: number;
}

interface Described {
  block: Buffer;
  records: PaxRecords;
  overrides: Map<string, string>;
}

/** Two empty blocks end an archive, and anything may follow them. Like GNU tar, this also does without them. */
async function nextBlock(reader: ByteReader): Promise<Buffer | undefined> {
  if (await reader.isAtEnd()) return undefined;
  const block = await reader.exactly(BLOCK);
  if (!block.equals(EMPTY_BLOCK)) {
    if (!hasRightChecksum(block)) throw new Error('a header has a wrong checksum');
    return block;
  }
  // Some tars stop at one empty block and others go on, so they would not see the same members.
  for (const end = reader.position + BLOCK; reader.position < end && !(await reader.isAtEnd());) {
    if ((await reader.some(end - reader.position)).some(Boolean)) throw new Error('a header is blank');
  }
  return undefined;
}

/** The next member's header, with what the headers before it say. Global ones are added to `global`. */
async function nextHeader(reader: ByteReader, global: Map<string, string>): Promise<Described | undefined> {
  const longNames = new Map<string, string>();
  let records: PaxRecords = [];
  for (let block = await nextBlock(reader); block; block = await nextBlock(reader)) {
    const flag = flagOf(block);
    if (!EXTENSION_FLAGS.includes(flag))
      return { block, records, overrides: new Map([...longNames, ...global, ...records]) };
    const size = sizeOf(block);
    if (size > MAX_EXTENSION) throw new Error(`a header has more than ${MAX_EXTENSION >> 20} MiB`);
    const bytes = (await reader.exactly(padded(size))).subarray(0, size);
    if (flag === 'L' || flag === 'K') longNames.set(flag === 'L' ? 'path' : 'linkpath', textAt(bytes, [0, size]));
    else if (flag !== 'g') records = parsePax(bytes);
    else for (const [key, value] of parsePax(bytes)) if (PAX_FIELDS.includes(key)) global.set(key, value);
  }
  if (longNames.size > 0 || records.length > 0) throw new Error('it ends too early');
  return undefined;
}

/**
 * Yields each member, as GNU tar would extract it. A body that the caller does not read is skipped.
 * tar-stream's reader will not do: it loses its place at sparse files, and the bytes of names that are not UTF-8.
 */
export async function* readTar(input: Readable): AsyncGenerator<TarEntry> {
  const reader = new ByteReader(input);
  const global = new Map<string, string>();
  try {
    for (let next = await nextHeader(reader, global); next; next = await nextHeader(reader, global)) {
      const flag = flagOf(next.block);
      if (flag === 'M') throw new Error('it is a later volume of an archive in several parts');
      const header = decodeHeader(next.block, next.overrides);
      const isFile = header.type === 'file';
      const layout = await readLayout(next.block, isFile ? next.records : [], header.size, reader);
      const stored = layout.regions.reduce((sum, { length }) => sum + length, 0);
      const end = reader.position + padded(stored);
      const content = isFile ? layout : { size: 0, regions: [] };
      const body = contentOf(content, reader);
      // The label of a volume is no member.
      if (flag !== 'V') yield { header: { ...header, size: content.size }, body, holes: layout.size - stored };
      await body.return();
      await reader.skipTo(end);
    }
    // A decompressor checks its stream only at the end.
    while (!(await reader.isAtEnd())) await reader.some(Infinity);
  } finally {
    input.destroy();
  }
}
