import { createHash } from 'node:crypto';
import { statSync } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { archiveKind, kindOf, type ArchiveKind } from '../archive/compression';
import { usageFault } from '../diagnostics/diagnostic';
import { streamOfFile } from '../support/files';
import { BrokenPackage, cleanPath, LIMITS, readUntrusted, resolveEntry, type ArchiveEntry } from './archive';
import { parseInfo, type Info } from './model/info';
import { mistakenArchive, mistakenFile } from './mistaken-file';

export const PAYLOAD = 'package.tgz';
export const SIGNATURE = 'syno_signature.asc';

export interface Member extends ArchiveEntry {
  /** Which member of the archive has its bytes. A hard link is a copy of the member that it names. */
  index: number;
  /** Of every file but package.tgz, and large ones of a package that was just built. */
  content?: Buffer;
}

interface Origin {
  path: string;
  container: ArchiveKind;
  /** Made by a step of this build. It may then be of any size, and have links to anywhere. */
  justBuilt: boolean;
}

/** The outer archive of an .spk. Reading one writes nothing. */
export class PackageFile {
  readonly info: Info;

  private constructor(
    readonly path: string,
    readonly container: ArchiveKind,
    readonly justBuilt: boolean,
    readonly members: Map<string, Member>,
    /** Paths that it holds more than once. */
    readonly repeated: string[],
    readonly payload: { kind: ArchiveKind; size: number; md5: string },
  ) {
    this.info = parseInfo(this.read('INFO') ?? Buffer.alloc(0));
  }

  static async open(path: string, { justBuilt = false } = {}): Promise<PackageFile> {
    if (!statSync(path, { throwIfNoEntry: false })?.isFile())
      throw usageFault('no-package', `There is no file ${path}`, { hint: 'Name an .spk file.' });
    const container = archiveKind(path);
    if (!['tar', 'gzip', 'xz'].includes(container)) throw mistakenFile(path);
    const origin = { path, container, justBuilt };
    const { members, repeated, payload } = await readMembers(origin).catch(async (thrown: unknown) => {
      throw (thrown instanceof BrokenPackage && (await otherArchive(origin))) || thrown;
    });
    const other = !members.has('INFO') && mistakenArchive('a tar', [...members.keys()]);
    if (other) throw other;
    const leaving = !justBuilt && [...members.keys()].find((name) => resolveEntry(members, name) === 'outside');
    if (leaving) throw new BrokenPackage(`has a link that leads outside itself, ${leaving}`);
    if (!members.get('INFO')?.content) {
      const nested = [...members.keys()].find((name) => name.endsWith('/INFO'));
      const hint = nested
        ? 'Pack it from inside that folder: tar -cf NAME.spk *'
        : "If this is a package's package.tgz, name the .spk around it.";
      throw new BrokenPackage(`has no INFO at its top level${nested ? `, but ${nested}` : ''}`, hint);
    }
    if (!payload)
      throw new BrokenPackage(`has no package.tgz${justBuilt ? '. Call pkg_make_package before pkg_make_spk' : ''}`);
    return new PackageFile(path, container, justBuilt, members, repeated, payload);
  }

  read(name: string): Buffer | undefined {
    const member = resolveEntry(this.members, name);
    return member === 'outside' ? undefined : member?.content;
  }

  bytesOf(member: Member): AsyncGenerator<Buffer> {
    return bytesOf(this, member);
  }

  async *payloadBytes(): AsyncGenerator<Buffer> {
    const member = this.members.get(PAYLOAD);
    if (member) yield* this.bytesOf(member);
  }
}

export function entriesOf({ path, container, justBuilt }: Origin): ReturnType<typeof readUntrusted> {
  return readUntrusted({
    title: 'an archive',
    input: streamOfFile(path),
    kind: container,
    size: justBuilt ? Infinity : statSync(path).size,
    maxEntries: justBuilt ? Infinity : LIMITS.members,
  });
}

/** Another kind of archive may well be over a package's limits, which would say nothing of use. */
async function otherArchive(origin: Origin): Promise<BrokenPackage | undefined> {
  const paths: string[] = [];
  try {
    for await (const { path } of entriesOf(origin)) paths.push(path);
  } catch (thrown) {
    if (!(thrown instanceof BrokenPackage)) throw thrown;
  }
  return paths.includes('INFO') ? undefined : mistakenArchive('a tar', paths);
}

/** Reads the file again for a member whose content is not held. */
async function* bytesOf(origin: Origin, { index, content }: Member): AsyncGenerator<Buffer> {
  if (content) {
    yield content;
    return;
  }
  let earlier = index;
  for await (const { body } of entriesOf(origin)) {
    if (earlier-- > 0) continue;
    yield* body;
    return;
  }
}

function copyOfLinked({ path, header }: ArchiveEntry, members: ReadonlyMap<string, Member>): Member {
  const original = members.get(cleanPath(header.linkname));
  if (!original || original.header.type === 'directory')
    throw new BrokenPackage(`has a hard link to no file before it, ${path}`);
  return { ...original, path, header: { ...original.header, name: header.name } };
}

async function readMembers(
  origin: Origin,
): Promise<Pick<PackageFile, 'members' | 'repeated'> & Partial<Pick<PackageFile, 'payload'>>> {
  const members = new Map<string, Member>();
  const repeated: string[] = [];
  let payload: PackageFile['payload'] | undefined;
  let [index, held] = [-1, 0];
  for await (const { body, ...entry } of entriesOf(origin)) {
    index++;
    const isCopy = entry.header.type === 'link';
    const member: Member = isCopy ? copyOfLinked(entry, members) : { ...entry, index };
    const { path } = member;
    const { type, size } = member.header;
    if (!['file', 'directory', 'symlink'].includes(type))
      throw new BrokenPackage(`has a member that is no file, folder or link, ${path}`);
    if (type !== 'directory' && members.has(path)) repeated.push(path);
    members.set(path, member);
    if (path === PAYLOAD) payload = undefined;
    if (type !== 'file') continue;

    if (path === 'INFO' && size > LIMITS.infoBytes)
      throw new BrokenPackage(`has an INFO of more than the limit of ${LIMITS.infoBytes >> 20} MiB`);
    if (!origin.justBuilt && (path !== PAYLOAD || isCopy)) {
      if ((held += size) > LIMITS.memberBytes)
        throw new BrokenPackage(`has more than the limit of ${LIMITS.memberBytes >> 20} MiB beside package.tgz`);
      // Each would take another pass through the archive.
      if (isCopy && !member.content) throw new BrokenPackage(`has package.tgz under a second name, ${path}`);
    }
    const bytes = isCopy ? bytesOf(origin, member) : body;
    if (path === PAYLOAD) payload = await describePayload(bytes, size);
    else if (!origin.justBuilt || size <= LIMITS.infoBytes) member.content ??= await buffer(bytes);
  }
  return { members, repeated, payload };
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
    const hint = thrown.hint ?? 'Get or build it again.';
    throw usageFault('broken-package', `The package ${thrown.message}`, { file, hint });
  }
}
