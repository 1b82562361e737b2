import { closeSync, createReadStream, createWriteStream, openSync, readFileSync, readSync } from 'node:fs';
import { join, posix } from 'node:path';
import { pipeline as chain, Writable, type Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { createGunzip } from 'node:zlib';
import { messageOf } from '../core/diagnostic';
import { compareText } from '../core/order';
import { readTar, writeTar, type TarMember } from '../core/tar';
import { ancestorsOf } from '../core/tree';
import { editorDamage } from '../workspace/script-text';
import { BrokenPackage } from './archive';
import { parseInfo } from './info';

export interface PackageIdentity {
  name: string;
  version: string;
  arch: string;
}

interface Member {
  header: TarMember['header'];
  /** Where its content waits. Members never go to disk under their own names. */
  file?: string;
}

const MAX_INFO_SIZE = 16 << 20;
const GZIP = '1f8b';
const XZ = { start: 'fd377a585a00', end: '595a' };

function hexAt(file: string, position: number, length: number): string {
  const bytes = Buffer.alloc(length);
  const descriptor = openSync(file, 'r');
  try {
    return bytes.toString('hex', 0, readSync(descriptor, bytes, 0, length, Math.max(position, 0)));
  } finally {
    closeSync(descriptor);
  }
}

function openArchive(file: string): Readable {
  const raw = createReadStream(file);
  return hexAt(file, 0, 2) === GZIP ? chain(raw, createGunzip(), () => undefined) : raw;
}

async function readMembers(spk: string, scratch: string): Promise<Map<string, Member>> {
  const members = new Map<string, Member>();
  const cleaned = (name: string): string => posix.normalize(name).replace(/\/$/, '');
  let count = 0;
  for await (const { header, body } of readTar(openArchive(spk))) {
    const name = cleaned(header.name);
    const { type, size, linkname } = header;
    const mode = header.mode & 0o7777;
    if (name === '.') continue;
    if (/^(\/|\.\.(\/|$))/.test(name)) throw new BrokenPackage(`has a member outside itself, ${header.name}`);
    const original = type === 'link' ? members.get(cleaned(linkname)) : undefined;
    if (original) members.set(name, { ...original, header: { ...original.header, name } });
    else if (type === 'directory') members.set(name, { header: { name: `${name}/`, type, mode } });
    else if (type === 'symlink') members.set(name, { header: { name, type, mode, linkname } });
    else if (type === 'file') {
      const file = join(scratch, `member-${count++}`);
      await pipeline(body, createWriteStream(file));
      members.set(name, { header: { name, mode, size }, file });
    } else throw new BrokenPackage(`has a member that is no file, folder or link, ${header.name}`);
  }
  for (const name of [...members.keys()].flatMap(ancestorsOf)) {
    if (!members.has(name)) members.set(name, { header: { name: `${name}/`, type: 'directory', mode: 0o755 } });
  }
  return members;
}

async function checkPayload(payload: Member | undefined): Promise<void> {
  if (!payload?.file) throw new BrokenPackage('has no package.tgz. Call pkg_make_package before pkg_make_spk');
  const { file, header } = payload;
  if (hexAt(file, 0, 6) === XZ.start) {
    if (hexAt(file, (header.size ?? 0) - 2, 2) !== XZ.end)
      throw new BrokenPackage('has a package.tgz that is cut short');
  } else if (hexAt(file, 0, 2) === GZIP) {
    await pipeline(openArchive(file), new Writable({ write: (_chunk, _encoding, done): void => done() })).catch(
      (thrown: unknown) => {
        throw new BrokenPackage(`has a damaged package.tgz (${messageOf(thrown)})`);
      },
    );
  } else if (Buffer.from(hexAt(file, 257, 5), 'hex').toString() !== 'ustar') {
    throw new BrokenPackage('has a package.tgz that is no archive');
  }
}

function identify(member: Member | undefined): PackageIdentity {
  if (!member?.file) throw new BrokenPackage('has no INFO at its top level');
  if ((member.header.size ?? 0) > MAX_INFO_SIZE) throw new BrokenPackage('has an INFO of more than 16 MiB');
  const info = parseInfo(readFileSync(member.file));
  const [name = '', version = ''] = ['package', 'version'].map((key) => {
    const value = info.get(key);
    if (!value) throw new BrokenPackage(`has an INFO that does not set ${key}`);
    if (/[/\\\p{Cc}]/u.test(value) || Buffer.byteLength(value) > 120) {
      throw new BrokenPackage(`has an INFO whose ${key}, ${JSON.stringify(value)}, cannot be part of a folder's name`);
    }
    return value;
  });
  return { name, version, arch: info.get('arch') ?? '' };
}

/** Checks a package and rewrites it as a plain, sorted tar with no `./`, one owner and one date. */
export async function normalisePackage(
  spk: string,
  output: string,
  scratch: string,
  epoch: number,
): Promise<{ identity: PackageIdentity; damagedScripts: [name: string, damage: string][] }> {
  const members = await readMembers(spk, scratch).catch((thrown: unknown) => {
    if (thrown instanceof BrokenPackage || (thrown as NodeJS.ErrnoException).syscall) throw thrown;
    throw new BrokenPackage('is not a whole tar archive');
  });
  const identity = identify(members.get('INFO'));
  await checkPayload(members.get('package.tgz'));

  function* sorted(): Generator<TarMember> {
    for (const { header, file } of [...members.values()].sort((a, b) => compareText(a.header.name, b.header.name))) {
      const fixed = { ...header, uname: 'root', gname: 'root', mtime: new Date(epoch * 1000) };
      yield { header: fixed, body: file ? createReadStream(file) : undefined };
    }
  }
  await writeTar(sorted(), createWriteStream(output));
  const damagedScripts = [...members].flatMap(([name, { file }]): [string, string][] => {
    const damage =
      file && name.startsWith('scripts/') && editorDamage(Buffer.from(hexAt(file, 0, 256), 'hex').toString('latin1'));
    return damage ? [[name, damage]] : [];
  });
  return { identity, damagedScripts };
}
