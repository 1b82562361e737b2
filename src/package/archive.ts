import { posix } from 'node:path';
import { Readable } from 'node:stream';
import { decompress, type ArchiveKind } from '../archive/compression';
import { Fault, messageOf } from '../diagnostics/diagnostic';
import { readTar } from '../archive/tar';
import type { TarHeader } from '../archive/tar-header';

/** Says what is wrong with a package, as the end of a sentence about it. */
export class BrokenPackage extends Error {
  constructor(
    message: string,
    readonly hint?: string,
  ) {
    super(message);
  }
}

export const LIMITS = {
  members: 5000,
  /** Of one member other than package.tgz, and of all of them. */
  memberBytes: 64 << 20,
  infoBytes: 4 << 20,
  payloadFiles: 500_000,
  pathLength: 4096,
  /** An archive may unpack to this many times its size, or to `leastUnpacked` if that is more. */
  expansion: 200,
  leastUnpacked: 256 << 20,
  mostUnpacked: 32 * 2 ** 30,
};

export interface ArchiveEntry {
  /** Without `./` and a closing slash. */
  path: string;
  header: TarHeader;
}

function leadsOut(path: string): boolean {
  return path.startsWith('/') || path.split('/').includes('..');
}

export function cleanPath(name: string): string {
  return posix.normalize(`/${name}`).replace(/^\/|\/$/g, '');
}

interface Source {
  /** What to call it in messages, after "has". */
  title: string;
  input: Readable;
  kind: ArchiveKind;
  size: number;
  maxEntries: number;
}

/** The members of a tar from a stranger. It is refused as soon as it shows to be damaged, hostile or too large. */
export async function* readUntrusted(source: Source): AsyncGenerator<ArchiveEntry & { body: AsyncIterable<Buffer> }> {
  const { title, input, kind, size, maxEntries } = source;
  const allowed = Math.min(Math.max(size * LIMITS.expansion, LIMITS.leastUnpacked), LIMITS.mostUnpacked);
  const tooLarge = (): BrokenPackage =>
    new BrokenPackage(`has ${title} that unpacks to more than the limit of ${Math.round(allowed / 2 ** 20)} MiB`);
  const blame = (thrown: unknown): unknown =>
    thrown instanceof BrokenPackage || thrown instanceof Fault || (thrown as NodeJS.ErrnoException).syscall
      ? thrown
      : new BrokenPackage(`has ${title} that is cut short or damaged (${messageOf(thrown)})`);
  let unpacked = 0;
  async function* counted(): AsyncGenerator<Buffer> {
    for await (const chunk of decompress(input, kind) as AsyncIterable<Buffer>) {
      if ((unpacked += chunk.length) > allowed) throw tooLarge();
      yield chunk;
    }
  }
  async function* blaming(body: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    try {
      yield* body;
    } catch (thrown) {
      throw blame(thrown);
    }
  }

  const links = new Set<string>();
  let count = 0;
  try {
    for await (const { header, body, holes } of readTar(Readable.from(counted(), { objectMode: false }))) {
      const { name, type, linkname } = header;
      const path = cleanPath(name);
      if (++count > maxEntries)
        throw new BrokenPackage(`has ${title} with more than the limit of ${maxEntries} members`);
      if (name.length + linkname.length > LIMITS.pathLength)
        throw new BrokenPackage(`has ${title} with a path of more than ${LIMITS.pathLength} characters`);
      if (header.size > allowed || (unpacked += holes) > allowed) throw tooLarge();
      if (leadsOut(name) || (type === 'link' && leadsOut(linkname)))
        throw new BrokenPackage(`has a member that leads outside itself, ${name}`);
      for (let end = links.size > 0 ? path.indexOf('/') : -1; end > 0; end = path.indexOf('/', end + 1)) {
        if (links.has(path.slice(0, end)))
          throw new BrokenPackage(`has a member that would be written through a link, ${name}`);
      }
      const linked = type === 'link' ? cleanPath(linkname) : undefined;
      if (type === 'symlink' || (linked && links.has(linked))) links.add(path);
      // GNU tar stores a file that it is given twice as a hard link to itself.
      if (path !== '' && path !== linked) yield { path, header, body: blaming(body) };
    }
  } catch (thrown) {
    throw blame(thrown);
  } finally {
    input.destroy();
  }
}

/** Follows links among entries. Gives `outside` for one that leaves them, and nothing for a path that is not there. */
export function resolveEntry<Entry extends ArchiveEntry>(
  entries: ReadonlyMap<string, Entry>,
  path: string,
): Entry | 'outside' | undefined {
  let [real, ahead] = ['', path.split('/').filter(Boolean)];
  for (let hops = 0, part = ahead.shift(); part !== undefined; part = ahead.shift()) {
    const next = posix.join(real, part);
    if (leadsOut(next)) return 'outside';
    const { type, linkname = '' } = entries.get(next)?.header ?? {};
    if (type !== 'symlink' && type !== 'link') real = next === '.' ? '' : next;
    else if (linkname.startsWith('/')) return 'outside';
    else if (++hops > 40) return undefined;
    else [real, ahead] = [type === 'link' ? '' : real, [...linkname.split('/').filter(Boolean), ...ahead]];
  }
  return entries.get(real);
}
