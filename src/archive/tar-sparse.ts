import type { ByteReader } from './byte-reader';
import { BLOCK, checkedSize, decimal, flagOf, isGnu, numberAt, type Field, type PaxRecords } from './tar-header';

/** The parts of a file that the archive holds, in order. All between them is zeros. */
export interface Layout {
  size: number;
  regions: { offset: number; length: number }[];
}

/** Offsets and lengths by turns, not yet checked. */
interface SparseMap {
  size: number;
  numbers: number[];
}

const MAX_NUMBERS = 1 << 21;
const NUMBER_WIDTH = 12;
/** Where GNU's own format has the map. The byte after it says whether a block with more follows. */
const MAP_IN_HEADER: Field = [386, 482];
const MAP_IN_EXTENSION: Field = [0, 504];
const REAL_SIZE: Field = [483, 495];
const MAX_DIGITS = 20;

const malformed = (): Error => new Error('the map of a sparse file is malformed');

function checkLength(count: number): void {
  if (count > MAX_NUMBERS) throw new Error(`a sparse file has more than ${MAX_NUMBERS / 2} parts`);
}

async function gnuMap(header: Buffer, reader: ByteReader): Promise<SparseMap> {
  if (!isGnu(header)) throw new Error("sparse files in star's format are not supported");
  const numbers: number[] = [];
  let [block, [start, end]] = [header, MAP_IN_HEADER];
  for (;;) {
    for (let at = start; at < end && block[at]; at += NUMBER_WIDTH)
      numbers.push(numberAt(block, [at, at + NUMBER_WIDTH]));
    if (!block[end]) return { size: numberAt(header, REAL_SIZE), numbers };
    checkLength(numbers.length);
    [block, [start, end]] = [await reader.exactly(BLOCK), MAP_IN_EXTENSION];
  }
}

/** Format 1.0 starts the data with lines of numbers, of which the first counts the regions. */
async function numbersInData(reader: ByteReader, stored: number): Promise<number[]> {
  const numbers: number[] = [];
  let [wanted, rest] = [1, ''];
  for (let read = BLOCK; numbers.length < wanted; read += BLOCK) {
    if (read > stored || rest.length > MAX_DIGITS) throw malformed();
    const lines = (rest + (await reader.exactly(BLOCK)).toString('latin1')).split('\n');
    rest = lines.pop() ?? '';
    numbers.push(...lines.map(decimal));
    wanted = 1 + 2 * checkedSize(numbers[0] ?? 0);
    checkLength(wanted - 1);
  }
  return numbers.slice(1, wanted);
}

async function paxMap(records: PaxRecords, reader: ByteReader, stored: number): Promise<SparseMap | undefined> {
  const value = (key: string): string | undefined => records.findLast(([name]) => name === `GNU.sparse.${key}`)?.[1];
  const [major = '0', size] = [value('major'), value('realsize') ?? value('size')];
  if (major === '0' && size === undefined) return undefined;
  if (major === '1') return { size: decimal(size), numbers: await numbersInData(reader, stored) };
  if (major !== '0') throw new Error('sparse files in formats after 1.0 are not supported');
  // Format 0.1 has one list, and 0.0 a record for each number.
  const list = value('map');
  const repeated = records.filter(([key]) => /^GNU\.sparse\.(offset|numbytes)$/.test(key)).map(([, text]) => text);
  return { size: decimal(size), numbers: (list ? list.split(',') : repeated).map(decimal) };
}

function checkedLayout({ size, numbers }: SparseMap, stored: number): Layout {
  const regions: Layout['regions'] = [];
  let [end, total] = [0, 0];
  for (let at = 0; at < numbers.length; at += 2) {
    const [offset = NaN, length = NaN] = numbers.slice(at, at + 2);
    if (!(offset >= end && length >= 0)) throw malformed();
    regions.push({ offset, length });
    end = offset + length;
    total += length;
  }
  if (end > checkedSize(size) || total !== stored) throw malformed();
  return { size, regions };
}

/** Reads the map that `tar --sparse` wrote, if there is one, and leaves the reader at the first region. */
export async function readLayout(
  header: Buffer,
  records: PaxRecords,
  stored: number,
  reader: ByteReader,
): Promise<Layout> {
  if (flagOf(header) === 'S') return checkedLayout(await gnuMap(header, reader), stored);
  const start = reader.position;
  const map = records.length > 0 && (await paxMap(records, reader, stored));
  if (map) return checkedLayout(map, stored - (reader.position - start));
  return { size: stored, regions: [{ offset: 0, length: stored }] };
}

function* zeros(length: number): Generator<Buffer> {
  const chunk = Buffer.alloc(Math.min(length, 1 << 18));
  for (let left = length; left > 0; left -= chunk.length) yield chunk.subarray(0, Math.min(left, chunk.length));
}

export async function* contentOf({ size, regions }: Layout, reader: ByteReader): AsyncGenerator<Buffer, void> {
  let done = 0;
  for (const { offset, length } of regions) {
    if (offset > done) yield* zeros(offset - done);
    for (const end = reader.position + length; reader.position < end;) yield await reader.some(end - reader.position);
    done = offset + length;
  }
  if (size > done) yield* zeros(size - done);
}
