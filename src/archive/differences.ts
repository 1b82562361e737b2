import { createHash } from 'node:crypto';
import { Readable } from 'node:stream';
import { sortedUnique } from '../support/order';
import { archiveKind, decompress, decompressed, kindOf } from './compression';
import { readTar } from './tar';

/** What two members can differ in. */
type Traits = Record<string, string | number | undefined>;

async function* joined(first: Buffer[], rest: AsyncIterator<Buffer>): AsyncGenerator<Buffer> {
  yield* first;
  for (let next = await rest.next(); !next.done; next = await rest.next()) yield next.value;
}

async function openInner(body: AsyncIterable<Buffer>): Promise<Readable> {
  const [chunks, first]: [AsyncIterator<Buffer>, Buffer[]] = [body[Symbol.asyncIterator](), []];
  for (let next; Buffer.concat(first).length < 512 && !(next = await chunks.next()).done;) first.push(next.value);
  return decompress(Readable.from(joined(first, chunks), { objectMode: false }), kindOf(Buffer.concat(first)));
}

async function listMembers(tar: Readable, inner?: string): Promise<Map<string, Traits>> {
  const members = new Map<string, Traits>();
  for await (const { header, body } of readTar(tar)) {
    const { name, type, mode, linkname, uid, gid, mtime } = header;
    const path = name.replace(/^\.?\/|\/$/g, '');
    const hash = createHash('sha256');
    if (path === inner)
      for (const [below, traits] of await listMembers(await openInner(body))) members.set(`${path}/${below}`, traits);
    else for await (const chunk of body) hash.update(chunk);
    const content = `${type} ${linkname} ${hash.digest('hex')}`;
    members.set(path, { content, mode, owner: `${uid}:${gid}`, date: mtime.getTime() });
  }
  return members;
}

export interface Difference {
  path: string;
  /** Which of the two alone has it, or else the traits that differ. */
  how: string[];
}

/** The members in which two tars differ. The member named `inner` is a tar too, and is looked into. */
export async function differingMembers(first: string, second: string, inner?: string): Promise<Difference[]> {
  if ([first, second].some((file) => !['tar', 'gzip', 'xz'].includes(archiveKind(file)))) return [];
  const [one, other] = [await listMembers(decompressed(first), inner), await listMembers(decompressed(second), inner)];
  return sortedUnique([...one.keys(), ...other.keys()]).flatMap((path) => {
    const [before, after] = [one.get(path), other.get(path)];
    if (!before || !after) return { path, how: [`only in the ${before ? 'first' : 'second'}`] };
    const how = Object.keys(before).filter((trait) => before[trait] !== after[trait]);
    return how.length > 0 ? { path, how } : [];
  });
}
