import { spawn } from 'node:child_process';
import { closeSync, createReadStream, openSync, readSync } from 'node:fs';
import { PassThrough, pipeline, type Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { machineFault } from '../core/diagnostic';
import { findProgram } from '../core/process';

export type ArchiveKind = 'gzip' | 'xz' | 'tar' | 'html' | 'other';

export function archiveKind(file: string): ArchiveKind {
  const bytes = Buffer.alloc(512);
  const descriptor = openSync(file, 'r');
  try {
    readSync(descriptor, bytes);
  } finally {
    closeSync(descriptor);
  }
  const start = bytes.toString('latin1');
  if (start.startsWith('\x1f\x8b')) return 'gzip';
  if (start.startsWith('\xfd7zXZ\0')) return 'xz';
  if (start.startsWith('ustar', 257)) return 'tar';
  return /^\W*</.test(start) ? 'html' : 'other';
}

/** A program's output, as a stream that fails if the program does. */
export function outputOf(program: string, args: readonly string[], onWarnings?: (text: string) => void): Readable {
  const child = spawn(program, args, {
    stdio: ['ignore', 'pipe', 'pipe'],
    env: { PATH: process.env.PATH, LC_ALL: 'C' },
  });
  const output = child.stdout.pipe(new PassThrough({ highWaterMark: 1 << 20 }), { end: false });
  let complaints = '';
  child.stderr.on('data', (chunk: Buffer) => (complaints = (complaints + chunk.toString()).slice(-1000)));
  child.on('error', (failure) => output.destroy(failure));
  child.on('close', (status) => {
    if (status !== 0) return void output.destroy(new Error(complaints.trim()));
    if (complaints) onWarnings?.(complaints.trim());
    output.end();
  });
  return output.on('close', () => child.kill());
}

/** The tar inside a file, whatever its name says. */
export function decompressed(file: string): Readable {
  const kind = archiveKind(file);
  if (kind === 'xz') {
    if (findProgram('xz')) return outputOf('xz', ['--decompress', '--stdout', '--threads=1', '--', file]);
    throw machineFault('no-xz', `xz is needed to unpack ${file}`, {
      hint: 'Install it, as with: sudo apt-get install xz-utils',
    });
  }
  const raw = createReadStream(file, { highWaterMark: 1 << 20 });
  return kind === 'gzip' ? pipeline(raw, createGunzip({ chunkSize: 1 << 18 }), () => undefined) : raw;
}
