import { createWriteStream } from 'node:fs';
import { Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { createGunzip } from 'node:zlib';
import { messageOf } from '../diagnostics/diagnostic';
import { compareText } from '../support/order';
import { writeTar, type TarMember } from '../archive/tar';
import { ancestorsOf } from '../support/file-tree';
import { editorDamage } from '../project/script-text';
import { BrokenPackage } from './archive';
import { PackageFile } from './package-file';

export interface PackageIdentity {
  name: string;
  version: string;
  arch: string;
}

const RUN_BY_DSM = /^scripts\/[^/]+$|^WIZARD_UIFILES\/[^/]+\.sh$/;
const XZ_END = 'YZ';
const SCRIPT_START = 256;

async function checkPayload(file: PackageFile): Promise<void> {
  const { kind } = file.payload;
  if (kind === 'xz') {
    // Unpacking it would take long.
    let end = '';
    for await (const chunk of file.payloadBytes())
      end = (end + chunk.subarray(-XZ_END.length).toString('latin1')).slice(-XZ_END.length);
    if (end !== XZ_END) throw new BrokenPackage('has a package.tgz that is cut short');
  } else if (kind === 'gzip') {
    const nowhere = new Writable({ write: (_chunk, _encoding, done): void => done() });
    await pipeline(file.payloadBytes(), createGunzip(), nowhere).catch((thrown: unknown) => {
      throw new BrokenPackage(`has a damaged package.tgz (${messageOf(thrown)})`);
    });
  } else if (kind !== 'tar') throw new BrokenPackage('has a package.tgz that is no archive');
}

function identify({ info }: PackageFile): PackageIdentity {
  const [name = '', version = ''] = (['package', 'version'] as const).map((key) => {
    const value = info.get(key);
    if (!value) throw new BrokenPackage(`has an INFO that does not set ${key}`);
    if (/[/\\\p{Cc}]/u.test(value) || Buffer.byteLength(value) > 120) {
      throw new BrokenPackage(`has an INFO whose ${key}, ${JSON.stringify(value)}, cannot be part of a folder's name`);
    }
    return value;
  });
  return { name, version, arch: info.get('arch') ?? '' };
}

function normalMembers(file: PackageFile, epoch: number, keepsOwners: boolean): TarMember[] {
  const fixed = { uname: 'root', gname: 'root', mtime: new Date(epoch * 1000) };
  const members = new Map<string, TarMember>();
  for (const folder of [...file.members.keys()].flatMap(ancestorsOf))
    members.set(folder, { header: { ...fixed, name: `${folder}/`, type: 'directory', mode: 0o755 } });
  for (const [path, member] of file.members) {
    const { type, size, linkname, uid, gid, uname, gname } = member.header;
    const mode = member.header.mode | (type === 'file' && RUN_BY_DSM.test(path) ? 0o755 : 0);
    const owner = keepsOwners && (uid || gid) ? { uid, gid, uname, gname } : {};
    members.set(path, {
      header: { ...fixed, ...owner, name: type === 'directory' ? `${path}/` : path, type, mode, size, linkname },
      body: type === 'file' ? file.bytesOf(member) : undefined,
    });
  }
  return [...members.values()].sort((a, b) => compareText(a.header.name, b.header.name));
}

/** Checks a package and rewrites it as a plain, sorted tar with no `./` and one date. It is root's, unless it `keepsOwners`. */
export async function normalisePackage(
  spk: string,
  output: string,
  epoch: number,
  keepsOwners = false,
): Promise<{ identity: PackageIdentity; damagedScripts: [name: string, damage: string][] }> {
  const file = await PackageFile.open(spk, { justBuilt: true });
  const identity = identify(file);
  await checkPayload(file);
  await writeTar(normalMembers(file, epoch, keepsOwners), createWriteStream(output));
  const damagedScripts = [...file.members].flatMap(([name, { content }]): [string, string][] => {
    const damage = content && name.startsWith('scripts/') && editorDamage(content.toString('latin1', 0, SCRIPT_START));
    return damage ? [[name, damage]] : [];
  });
  return { identity, damagedScripts };
}
