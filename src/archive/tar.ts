import type { Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import type { Pack } from 'tar-stream';
import { encodeLongName, type TarHeader } from './tar-header';
import { bytesOfName, isUtf8Name } from './tar-names';
import { withFolders, type TreeEntry } from '../support/file-tree';

export { readTar } from './tar-reader';

/** 2020-01-01: the date of every source file and, unless SOURCE_DATE_EPOCH is set, of every package. */
export const FIXED_EPOCH = 1577836800;

export interface TarMember {
  header: Partial<TarHeader> & Pick<TarHeader, 'name'>;
  body?: Buffer | AsyncIterable<Buffer>;
}

/** tar-stream writes only UTF-8. Other names go ahead in blocks of their own, which override those in the header. */
function sendRawNames(pack: Pack, { name, linkname }: TarMember['header']): Partial<TarHeader> {
  if (isUtf8Name(name) && isUtf8Name(linkname ?? '')) return {};
  pack.push(encodeLongName('L', bytesOfName(name)));
  if (linkname) pack.push(encodeLongName('K', bytesOfName(linkname)));
  return { name: 'LongName', linkname: linkname && 'LongLink' };
}

/** Writes members that belong to root and have the fixed date, unless their headers say otherwise. */
export async function writeTar(
  members: Iterable<TarMember> | AsyncIterable<TarMember>,
  output: Writable,
): Promise<void> {
  const pack = (await import('tar-stream')).default.pack();
  const fill = async (): Promise<void> => {
    for await (const { header, body } of members) {
      const full = { uid: 0, gid: 0, mtime: new Date(FIXED_EPOCH * 1000), ...header, ...sendRawNames(pack, header) };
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

export function treeMembers(entries: readonly TreeEntry[]): TarMember[] {
  return withFolders(entries).map(({ path: name, content, executable, link }): TarMember => {
    if (link !== undefined) return { header: { name, type: 'symlink', linkname: link, mode: 0o777 } };
    if (content === undefined) return { header: { name: `${name}/`, type: 'directory', mode: 0o755 } };
    return { header: { name, mode: executable ? 0o755 : 0o644 }, body: Buffer.from(content) };
  });
}
