import type { Readable, Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import type { Header } from 'tar-stream';
import { withFolders, type TreeEntry } from './tree';

/** 2020-01-01: the date of every source file and, unless SOURCE_DATE_EPOCH is set, of every package. */
export const FIXED_EPOCH = 1577836800;

export interface TarMember {
  header: Partial<Header> & Pick<Header, 'name'>;
  body?: Buffer | AsyncIterable<Buffer>;
}

/** Writes members that belong to root and have the fixed date, unless their headers say otherwise. */
export async function writeTar(
  members: Iterable<TarMember> | AsyncIterable<TarMember>,
  output: Writable,
): Promise<void> {
  const pack = (await import('tar-stream')).default.pack();
  const fill = async (): Promise<void> => {
    for await (const { header, body } of members) {
      const full = { uid: 0, gid: 0, mtime: new Date(FIXED_EPOCH * 1000), ...header };
      if (body && !Buffer.isBuffer(body)) await pipeline(body, pack.entry(full));
      else {
        await new Promise<void>((resolve, reject) => {
          pack.entry(full, body ?? '', (failure) => (failure ? reject(failure) : resolve())).on('error', reject);
        });
      }
    }
    pack.finalize();
  };
  try {
    await Promise.all([fill(), pipeline(pack, output)]);
  } finally {
    pack.destroy();
  }
}

/** Yields each member. A body that the caller does not read is skipped. */
export async function* readTar(input: Readable): AsyncGenerator<{ header: Header; body: AsyncIterable<Buffer> }> {
  // The oldest tars have no magic word. Their checksums are still checked.
  const extract = (await import('tar-stream')).default.extract({ allowUnknownFormat: true } as object);
  input.on('error', (failure) => extract.destroy(failure)).pipe(extract);
  try {
    for await (const entry of extract) {
      yield { header: entry.header, body: entry as AsyncIterable<Buffer> };
      entry.resume();
    }
  } finally {
    input.destroy();
  }
}

export function treeMembers(entries: readonly TreeEntry[]): TarMember[] {
  return withFolders(entries).map(({ path: name, content, executable, link }): TarMember => {
    if (link !== undefined) return { header: { name, type: 'symlink', linkname: link, mode: 0o777 } };
    if (content === undefined) return { header: { name: `${name}/`, type: 'directory', mode: 0o755 } };
    return { header: { name, mode: executable ? 0o755 : 0o644 }, body: Buffer.from(content) };
  });
}
