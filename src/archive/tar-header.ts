import { nameOfBytes } from './tar-names';

export const BLOCK = 512;

export interface TarHeader {
  name: string;
  type: 'file' | 'link' | 'symlink' | 'directory' | 'character-device' | 'block-device' | 'fifo';
  /** Of a file's content, with its holes. Zero for all else. */
  size: number;
  mode: number;
  mtime: Date;
  /** Empty for what is no link. */
  linkname: string;
  uid: number;
  gid: number;
  uname: string;
  gname: string;
}

export type Field = readonly [start: number, end: number];
/** In their order, as the oldest sparse format repeats its keys. */
export type PaxRecords = [key: string, value: string][];

const FIELDS = {
  name: [0, 100],
  mode: [100, 108],
  uid: [108, 116],
  gid: [116, 124],
  size: [124, 136],
  mtime: [136, 148],
  checksum: [148, 156],
  flag: [156, 157],
  linkname: [157, 257],
  magic: [257, 265],
  uname: [265, 297],
  gname: [297, 329],
  prefix: [345, 500],
} as const satisfies Record<string, Field>;

const POSIX_MAGIC = 'ustar';
const GNU_MAGIC = 'ustar  ';
const SPACE = 0x20;

/** POSIX has every other flag read as a file, that of contiguous files among them. */
const TYPES: Record<string, TarHeader['type']> = {
  1: 'link',
  2: 'symlink',
  3: 'character-device',
  4: 'block-device',
  5: 'directory',
  6: 'fifo',
  D: 'directory',
};

/** The pax keys that stand in for a field of the header. */
export const PAX_FIELDS = ['path', 'linkpath', 'size', 'mtime', 'uid', 'gid', 'uname', 'gname'];

export function padded(size: number): number {
  return Math.ceil(size / BLOCK) * BLOCK;
}

export function textAt(bytes: Buffer, [start, end]: Field): string {
  const nul = bytes.indexOf(0, start);
  return nul === start ? '' : nameOfBytes(bytes.subarray(start, nul < 0 ? end : Math.min(nul, end)));
}

/** Octal, or base 256 with a sign where the first bit is set. NaN if it is neither. */
export function numberAt(block: Buffer, [start, end]: Field): number {
  if (block.readInt8(start) < 0)
    return Number(BigInt.asIntN((end - start) * 8 - 1, BigInt(`0x${block.toString('hex', start, end)}`)));
  const digits = /^\0? *([0-7]*)(?:[ \0]|$)/.exec(block.toString('latin1', start, end))?.[1];
  return digits === undefined ? NaN : parseInt(digits || '0', 8);
}

export function decimal(text: string | undefined): number {
  return /^\d+$/.test(text ?? '') ? Number(text) : NaN;
}

export function checkedSize(size: number): number {
  if (!Number.isSafeInteger(size) || size < 0) throw new Error('a header has an impossible size');
  return size;
}

export const sizeOf = (block: Buffer): number => checkedSize(numberAt(block, FIELDS.size));
export const flagOf = (block: Buffer): string => block.toString('latin1', ...FIELDS.flag);
export const isGnu = (block: Buffer): boolean => textAt(block, FIELDS.magic) === GNU_MAGIC;

function checksumsOf(block: Buffer): [unsigned: number, signed: number] {
  const [start, end] = FIELDS.checksum;
  let [sum, highBytes] = [0, 0];
  for (let at = 0; at < BLOCK; at++) {
    const byte = at >= start && at < end ? SPACE : (block[at] ?? 0);
    sum += byte;
    highBytes += byte >> 7;
  }
  return [sum, sum - highBytes * 256];
}

/** Some old tars added the bytes up as signed, and GNU tar takes both sums. */
export function hasRightChecksum(block: Buffer): boolean {
  return checksumsOf(block).includes(numberAt(block, FIELDS.checksum));
}

/** Each record is "LENGTH KEY=VALUE\n", and its length counts all of that. */
export function parsePax(bytes: Buffer): PaxRecords {
  const records: PaxRecords = [];
  for (let start = 0; bytes[start];) {
    const space = bytes.indexOf(' ', start);
    const equals = bytes.indexOf('=', space);
    const end = start + decimal(bytes.toString('latin1', start, space));
    if (!(space < equals && equals < end) || bytes[end - 1] !== 0x0a) throw new Error('a pax header is malformed');
    records.push([bytes.toString('latin1', space + 1, equals), nameOfBytes(bytes.subarray(equals + 1, end - 1))]);
    start = end;
  }
  return records;
}

/** `size` is that of the data in the archive. An empty override counts as none. */
export function decodeHeader(block: Buffer, overrides: ReadonlyMap<string, string>): TarHeader {
  const text = (key: string, field: Field): string => overrides.get(key) || textAt(block, field);
  // Only a wrong size makes an archive unreadable.
  const number = (key: string, field: Field): number => Number(overrides.get(key) || numberAt(block, field)) || 0;
  // GNU's format has other things where POSIX has the prefix.
  const prefix = textAt(block, FIELDS.magic) === POSIX_MAGIC ? textAt(block, FIELDS.prefix) : '';
  const name =
    overrides.get('GNU.sparse.name') || overrides.get('path') || (prefix && `${prefix}/`) + textAt(block, FIELDS.name);
  const linkname = text('linkpath', FIELDS.linkname);
  if ((name + linkname).includes('\0')) throw new Error('a name holds a NUL');

  const flag = flagOf(block);
  // The oldest tars know a folder only by its slash.
  const type = TYPES[flag] ?? (name.endsWith('/') && flag !== 'V' ? 'directory' : 'file');
  // Links and folders may state a size, but no data follows, except the listing of an incremental dump.
  const hasData = type === 'file' || flag === 'D';
  const paxSize = overrides.get('size');
  return {
    name,
    type,
    size: !hasData ? 0 : paxSize ? checkedSize(decimal(paxSize)) : sizeOf(block),
    mode: (numberAt(block, FIELDS.mode) || 0) & 0o7777,
    mtime: new Date(Math.floor(number('mtime', FIELDS.mtime)) * 1000),
    linkname: type === 'link' || type === 'symlink' ? linkname : '',
    uid: number('uid', FIELDS.uid),
    gid: number('gid', FIELDS.gid),
    uname: text('uname', FIELDS.uname),
    gname: text('gname', FIELDS.gname),
  };
}

/** The blocks in which GNU tar gives the next member's name (L) or link (K). They take any bytes. */
export function encodeLongName(flag: 'L' | 'K', name: Buffer): Buffer {
  const blocks = Buffer.alloc(BLOCK + padded(name.length + 1));
  const writeOctal = (value: number, [start, end]: Field): number =>
    blocks.write(value.toString(8).padStart(end - start - 1, '0'), start);
  blocks.write('././@LongLink');
  blocks.write(flag, FIELDS.flag[0]);
  blocks.write(GNU_MAGIC, FIELDS.magic[0]);
  writeOctal(name.length + 1, FIELDS.size);
  writeOctal(checksumsOf(blocks)[0], FIELDS.checksum);
  name.copy(blocks, BLOCK);
  return blocks;
}
