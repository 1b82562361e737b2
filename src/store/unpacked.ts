// The local runner's copy of a layer. Of a large part it is the only copy, and then has a seal: the digest of its content.
import { createHash } from 'node:crypto';
import { existsSync, lstatSync, readdirSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Readable } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { outputOf } from '../archive/compression';
import { readIfThere } from '../support/files';

export const UNPACKED = 'unpacked';
export const SEAL = `${UNPACKED}/seal`;
/** Has the time at which the tree beside it was last known to be whole. */
const CHECKED = 'checked';
/** Walking an environment takes longer than a small step does. */
export const TRUST_ROOT_MS = 3_600_000;

export function packUnpacked(entry: string, ...options: string[]): Readable {
  const format = ['--format=gnu', '--sort=name', '--numeric-owner', '--owner=0', '--group=0', ...options];
  return outputOf('tar', ['-cf', '-', ...format, '-C', join(entry, UNPACKED, 'files'), '.']);
}

/** Without dates and hard links, which a copy of the store may lose. Nothing if a file cannot be read. */
async function contentDigest(entry: string): Promise<string | undefined> {
  const hash = createHash('sha256');
  try {
    for await (const chunk of packUnpacked(entry, '--mtime=@0', '--hard-dereference')) hash.update(chunk as Buffer);
    return hash.digest('hex');
  } catch {
    return undefined;
  }
}

/** No program can set a change time back. A folder that is closed to us could not have been changed by a cleaner either. */
async function isChangedSince(root: Buffer, time: number): Promise<boolean> {
  const ahead = [root];
  for (let count = 1, path = ahead.pop(); path; path = ahead.pop(), count++) {
    if (count % 2000 === 0) await nextTurn();
    try {
      const stats = lstatSync(path);
      if (stats.ctimeMs > time) return true;
      for (const name of stats.isDirectory() ? readdirSync(path, 'buffer') : [])
        ahead.push(Buffer.concat([path, Buffer.from('/'), name]));
    } catch {
      continue;
    }
  }
  return false;
}

export function markChecked(unpacked: string): void {
  writeFileSync(join(unpacked, CHECKED), '\n');
}

/** Whether it is there and nobody has changed it, as cleaners of caches do. A check within `trustMs` still counts. */
export async function isUnpackedWhole(entry: string, trustMs: number): Promise<boolean> {
  const unpacked = join(entry, UNPACKED);
  const checkedAt = statSync(join(unpacked, CHECKED), { throwIfNoEntry: false })?.mtimeMs ?? 0;
  if (!existsSync(join(unpacked, 'files'))) return false;
  if (Math.abs(Date.now() - checkedAt) < trustMs) return true;
  const isChanged = (name: string): Promise<boolean> => isChangedSince(Buffer.from(join(unpacked, name)), checkedAt);
  if ((await isChanged('files')) || (await isChanged('whiteouts'))) {
    const seal = readIfThere(join(entry, SEAL));
    if (!seal || seal !== (await contentDigest(entry))) return false;
  }
  markChecked(unpacked);
  return true;
}

export function isSealed(entry: string): boolean {
  return existsSync(join(entry, SEAL));
}

/** From then on, the entry is whole without its archive. One whose modes close a file to its owner keeps that. */
export async function seal(entry: string, archive: string): Promise<void> {
  const [draft, digest] = [join(entry, `${SEAL}.new`), await contentDigest(entry)];
  if (!digest) return;
  writeFileSync(draft, digest);
  renameSync(draft, join(entry, SEAL));
  rmSync(archive, { force: true });
}

/** A damaged one loses its seal, and so counts as absent. */
export async function verifySealed(entry: string): Promise<void> {
  if (isSealed(entry) && !(await isUnpackedWhole(entry, TRUST_ROOT_MS))) rmSync(join(entry, SEAL), { force: true });
}
