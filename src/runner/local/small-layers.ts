import { chmodSync, lutimesSync, mkdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { Readable } from 'node:stream';
import { readTar } from '../../archive/tar';
import type { TarHeader } from '../../archive/tar-header';
import { isUtf8Name } from '../../archive/tar-names';

/** Above these, tar is quicker although it must be started. */
const [MAX_BYTES, MAX_MEMBERS] = [2 << 20, 100];

interface Member extends TarHeader {
  content: Buffer;
}

/** Nothing unless each member is new, plain, and right below a folder of the same archive. So no link is followed. */
async function plainMembers(archive: string): Promise<Member[] | undefined> {
  const members: Member[] = [];
  const types = new Map([['.', 'directory']]);
  for await (const { header, body, holes } of readTar(Readable.from([readFileSync(archive)]))) {
    const { type, mode, linkname } = header;
    const name = header.name.replace(/^\.\/|\/$/g, '');
    const isPlain = type === 'file' || type === 'symlink' || (type === 'directory' && (mode & 0o700) === 0o700);
    const isInside = name === posix.normalize(name) && !/^(\/|\.\.(\/|$))/.test(name) && name.length < 1000;
    if (!isPlain || !isInside || holes > 0 || !isUtf8Name(name + linkname)) return undefined;
    if (types.has(name) || types.get(posix.dirname(name)) !== 'directory' || types.size > MAX_MEMBERS) return undefined;
    const chunks: Buffer[] = [];
    for await (const chunk of body) chunks.push(chunk);
    types.set(name, type);
    members.push({ ...header, name, content: Buffer.concat(chunks) });
  }
  return members;
}

/** Most steps leave a few files, and starting a namespace for tar would take longer than they did. False if it declines. */
export async function unpackIfSmall(archive: string, into: string): Promise<boolean> {
  const members = statSync(archive).size <= MAX_BYTES && (await plainMembers(archive).catch(() => undefined));
  if (!members) return false;
  mkdirSync(into, { recursive: true });
  chmodSync(into, 0o755);
  for (const { name, type, mode, linkname, content } of members) {
    const path = join(into, name);
    if (type === 'symlink') symlinkSync(linkname, path);
    else {
      if (type === 'directory') mkdirSync(path);
      else writeFileSync(path, content, { flag: 'wx' });
      chmodSync(path, mode);
    }
  }
  for (const { name, mtime } of members) lutimesSync(join(into, name), new Date(), mtime);
  return true;
}
