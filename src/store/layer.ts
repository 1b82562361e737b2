import { createReadStream, existsSync, openSync, readFileSync, writeFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import type { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { readTar, writeTar, type TarMember } from '../archive/tar';
import { bufferedWriter } from '../support/buffered-writer';
import { isSealed, packUnpacked } from './unpacked';

/** What was added or changed, with the folders above it. */
export const LAYER_FILES = 'files.tar';
/** What was deleted: relative paths, each ended by a NUL. Absent if nothing was. */
export const LAYER_DELETIONS = 'deleted';

/** A store entry that holds changes to a file system. */
export interface Layer {
  key: string;
  folder: string;
}

export function writeLayer(folder: string, members: Iterable<TarMember> | AsyncIterable<TarMember>): Promise<void> {
  return writeTar(members, bufferedWriter(join(folder, LAYER_FILES)));
}

/** Its files as a tar, which is made anew where only the unpacked copy is kept. */
export function readLayer({ folder }: Layer): Readable {
  try {
    return createReadStream('', { fd: openSync(join(folder, LAYER_FILES), 'r'), highWaterMark: 1 << 20 });
  } catch (thrown) {
    if (!isSealed(folder)) throw thrown;
    return packUnpacked(folder);
  }
}

/** One file of a layer that we made ourselves. */
export async function readLayerFile(layer: Layer, path: string): Promise<Buffer | undefined> {
  for await (const { header, body } of readTar(readLayer(layer))) {
    if (posix.normalize(header.name) === path) return await buffer(body);
  }
  return undefined;
}

/** Paths that are each ended by a NUL, as Latin-1 so that any bytes survive. */
export function readPathList(file: string): string[] {
  return readFileSync(file, 'latin1').split('\0').slice(0, -1);
}

export function writePathList(file: string, paths: readonly string[]): void {
  writeFileSync(file, paths.map((path) => `${path}\0`).join(''), 'latin1');
}

/** A script could have written the list, so it is checked. */
export function readDeletions(layer: Layer): string[] {
  const file = join(layer.folder, LAYER_DELETIONS);
  if (!existsSync(file)) return [];
  return readPathList(file).filter((path) => path.split('/').every((part) => !['', '.', '..'].includes(part)));
}
