import { spawn } from 'node:child_process';
import { closeSync, createReadStream, openSync, readSync } from 'node:fs';
import { PassThrough, pipeline, Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { findProgram } from '../support/process';

export type ArchiveKind = 'gzip' | 'xz' | 'bzip2' | 'tar' | 'html' | 'other';

/** From a file's first 512 bytes. */
export function kindOf(bytes: Buffer): ArchiveKind {
  const start = bytes.toString('latin1', 0, 512);
  if (start.startsWith('\x1f\x8b')) return 'gzip';
  if (start.startsWith('\xfd7zXZ\0')) return 'xz';
  // The oldest tars have no magic word, but all have a checksum.
  if (start.startsWith('ustar', 257) || /^[0-7 ]{6}\0 $/.test(start.slice(148, 156))) return 'tar';
  if (start.startsWith('BZh')) return 'bzip2';
  return /^\W*</.test(start) ? 'html' : 'other';
}

/** Always `length` bytes, with `filler` for those past the file's end. */
export function readPart(file: string, start: number, length: number, filler = 0): Buffer {
  const [bytes, descriptor] = [Buffer.alloc(length, filler), openSync(file, 'r')];
  try {
    // A pipe takes no position.
    readSync(descriptor, bytes, 0, length, start || null);
  } finally {
    closeSync(descriptor);
  }
  return bytes;
}

export function archiveKind(file: string): ArchiveKind {
  return kindOf(readPart(file, 0, 512));
}

interface Filtering {
  input?: Readable;
  onWarnings?: (text: string) => void;
}

/** A program's output, as a stream that fails if the program does. */
export function outputOf(program: string, args: readonly string[], { input, onWarnings }: Filtering = {}): Readable {
  const child = spawn(program, args, { env: { PATH: process.env.PATH, LC_ALL: 'C' } });
  const output = child.stdout.pipe(new PassThrough({ highWaterMark: 1 << 20 }), { end: false });
  // A program that leaves early says why itself.
  child.stdin.on('error', () => undefined);
  if (input) input.on('error', (failure) => output.destroy(failure)).pipe(child.stdin);
  else child.stdin.end();
  let complaints = '';
  child.stderr.on('data', (chunk: Buffer) => (complaints = (complaints + chunk.toString()).slice(-1000)));
  child.on('error', (failure) => output.destroy(failure));
  child.on('close', (status) => {
    if (status !== 0) return void output.destroy(new Error(complaints.trim().replace(/^xz: \(stdin\): /, '')));
    if (complaints) onWarnings?.(complaints.trim());
    output.end();
  });
  return output.on('close', () => {
    child.kill();
    child.stdout.destroy();
    input?.destroy();
  });
}

/** Slower than the program, and for dictionaries of up to 64 MiB, which is what `xz -9` makes. */
async function* withoutXzProgram(input: Readable): AsyncGenerator<Buffer> {
  const { XzReadableStream } = await import('xz-decompress');
  try {
    const output = new XzReadableStream(Readable.toWeb(input) as never) as unknown as AsyncIterable<Uint8Array>;
    for await (const chunk of output) yield Buffer.from(chunk);
  } finally {
    input.destroy();
  }
}

export function decompress(input: Readable, kind: ArchiveKind): Readable {
  if (kind === 'gzip') return pipeline(input, createGunzip({ chunkSize: 1 << 18 }), () => undefined);
  if (kind !== 'xz') return input;
  if (findProgram('xz'))
    return outputOf('xz', ['--decompress', '--threads=1', '--memlimit-decompress=1GiB'], { input });
  return Readable.from(withoutXzProgram(input), { objectMode: false });
}

/** Starting the program takes longer than our own decoder needs for a few kilobytes. */
export function decompressBytes(bytes: Buffer): Readable {
  const [input, kind] = [Readable.from([bytes], { objectMode: false }), kindOf(bytes)];
  if (kind !== 'xz' || bytes.length > 50e3) return decompress(input, kind);
  return Readable.from(withoutXzProgram(input), { objectMode: false });
}

/** The tar inside a file, whatever its name says. */
export function decompressed(file: string): Readable {
  return decompress(createReadStream(file, { highWaterMark: 1 << 20 }), archiveKind(file));
}
