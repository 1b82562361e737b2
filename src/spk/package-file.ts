import { createHash } from 'node:crypto';
import { createReadStream, statSync } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { archiveKind, kindOf, type ArchiveKind } from '../core/compression';
import { usageFault } from '../core/diagnostic';
import { BrokenPackage, LIMITS, readUntrusted, resolveEntry, type ArchiveEntry } from './archive';
import { parseInfo } from './info';

export const PAYLOAD = 'package.tgz';
export const SIGNATURE = 'syno_signature.asc';

export interface Member extends ArchiveEntry {
  /** Of every file but package.tgz. */
  content?: Buffer;
}

/** The outer archive of an .spk. Reading one writes nothing. */
export class PackageFile {
  readonly info: Map<string, string>;

  private constructor(
    readonly path: string,
    readonly container: ArchiveKind,
    readonly members: Map<string, Member>,
    /** Paths that it holds more than once. */
    readonly repeated: string[],
    readonly payload: { kind: ArchiveKind; size: number; md5: string },
  ) {
    this.info = parseInfo(this.read('INFO') ?? Buffer.alloc(0));
  }

  static async open(path: string): Promise<PackageFile> {
    if (!statSync(path, { throwIfNoEntry: false })?.isFile()) {
      throw usageFault('no-package', `There is no file ${path}`, { hint: 'Name an .spk file.' });
    }
    const container = archiveKind(path);
    if (!['tar', 'gzip', 'xz'].includes(container)) {
      throw new BrokenPackage(
        container === 'html'
          ? 'is an HTML page'
          : "is not a tar archive. Synology's own packages for DSM 7 are in a closed format",
      );
    }
    const members = new Map<string, Member>();
    const repeated: string[] = [];
    let payload: PackageFile['payload'] | undefined;
    let held = 0;
    for await (const { body, ...entry } of membersOf(path, container)) {
      const { type, size } = entry.header;
      if (!['file', 'directory', 'symlink', 'link'].includes(type))
        throw new BrokenPackage(`has a member that is no file, folder or link, ${entry.path}`);
      if (type !== 'directory' && members.has(entry.path)) repeated.push(entry.path);
      if (type !== 'file') members.set(entry.path, entry);
      else if (entry.path === PAYLOAD) {
        members.set(entry.path, entry);
        payload = await describePayload(body, size);
      } else {
        if (entry.path === 'INFO' && size > LIMITS.infoBytes)
          throw new BrokenPackage(`has an INFO of more than the limit of ${LIMITS.infoBytes >> 20} MiB`);
        if ((held += size) > LIMITS.memberBytes)
          throw new BrokenPackage(`has more than the limit of ${LIMITS.memberBytes >> 20} MiB beside package.tgz`);
        members.set(entry.path, { ...entry, content: await buffer(body) });
      }
    }
    const leaving = [...members.keys()].find((name) => resolveEntry(members, name) === 'outside');
    if (leaving) throw new BrokenPackage(`has a link that leads outside itself, ${leaving}`);
    if (!members.get('INFO')?.content) {
      const nested = [...members.keys()].find((name) => name.endsWith('/INFO'));
      throw new BrokenPackage(`has no INFO at its top level${nested ? `, but ${nested}` : ''}`);
    }
    if (!payload) throw new BrokenPackage('has no package.tgz');
    return new PackageFile(path, container, members, repeated, payload);
  }

  read(name: string): Buffer | undefined {
    const member = resolveEntry(this.members, name);
    return member === 'outside' ? undefined : member?.content;
  }

  /** Reads the file again, and yields the bytes of package.tgz. */
  async *payloadBytes(): AsyncGenerator<Buffer> {
    let earlier = this.repeated.filter((name) => name === PAYLOAD).length;
    for await (const { path, body } of membersOf(this.path, this.container)) {
      if (path !== PAYLOAD || earlier-- > 0) continue;
      yield* body;
      return;
    }
  }
}

function membersOf(path: string, kind: ArchiveKind): ReturnType<typeof readUntrusted> {
  return readUntrusted({
    title: 'an archive',
    input: createReadStream(path),
    kind,
    size: statSync(path).size,
    maxEntries: LIMITS.members,
  });
}

async function describePayload(body: AsyncIterable<Buffer>, size: number): Promise<PackageFile['payload']> {
  const md5 = createHash('md5');
  let start = Buffer.alloc(0);
  for await (const chunk of body) {
    md5.update(chunk);
    if (start.length < 512) start = Buffer.concat([start, chunk.subarray(0, 512)]);
  }
  return { kind: kindOf(start), size, md5: md5.digest('hex') };
}

/** For commands that cannot go on with a broken package. */
export async function refusingBroken<Result>(file: string, work: () => Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (thrown) {
    if (!(thrown instanceof BrokenPackage)) throw thrown;
    throw usageFault('broken-package', `The package ${thrown.message}`, { file, hint: 'Get or build it again.' });
  }
}
