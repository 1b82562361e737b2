import { createHash } from 'node:crypto';
import { addAbortSignal, Readable } from 'node:stream';
import { finished } from 'node:stream/promises';
import { archiveKind, decompress, readPart } from '../../archive/compression';
import { BLOCK } from '../../archive/tar-header';
import { messageOf } from '../../diagnostics/diagnostic';
import { BrokenPackage } from '../archive';
import { packingOf, type Packing } from '../fit';
import type { InfoValues } from '../model/info';
import type { InfoKey } from '../model/info-keys';
import { wizardMember } from '../model/package-model';
import { PackageFile } from '../package-file';
import { streamOfFile } from '../../support/files';
import { iconsOf, type Icons } from './icons';

/** Raise it when PackageFacts changes, or what counts as broken. Stored facts are then read again. */
export const FACTS_VERSION = 3;

/** What is taken from a package's file, once. Plain data, as it is stored. */
export interface PackageFacts {
  /** The keys that a source needs. */
  info: InfoValues;
  packing: Packing;
  md5: string;
  sha256: string;
  /** The file in pieces of up to a megabyte, by which a download is checked as it goes. */
  pieces: { start: number; length: number; sha256: string }[];
  icons: Icons;
  /** Whether the user must read or answer something first. */
  asksAtInstall: boolean;
  asksAtUpgrade: boolean;
}

const KEPT_KEYS: readonly string[] = [
  ...(['package', 'version', 'changelog', 'beta', 'startable', 'ctl_stop', 'arch', 'exclude_arch', 'model'] as const),
  ...(['exclude_model', 'firmware', 'os_min_ver', 'os_max_ver', 'toolkit_version', 'auto_upgrade_from'] as const),
  ...(['maintainer', 'maintainer_url', 'distributor', 'distributor_url', 'report_url', 'support_url'] as const),
  ...(['install_dep_packages', 'install_conflict_packages', 'start_dep_services'] as const),
  ...(['silent_install', 'silent_upgrade', 'silent_uninstall'] as const),
] satisfies InfoKey[];
const TRANSLATED = /^(displayname|description)(_[a-z]{3})?$/;
/** GNU tar pads an archive to a multiple of this. */
const TAR_RECORD = 10240;
const UNFINISHED = 'is cut short, or is still being copied';
const MAX_KEYS = 100;
const MAX_VALUE = 20_000;

/** How many zeros end the file, up to a little more than any usual tar has. */
function closingZeros(path: string, size: number): number {
  const length = Math.min(size, 2 * TAR_RECORD);
  return length - 1 - readPart(path, size - length, length, 1).findLastIndex(Boolean);
}

/** Some programs give a copy its full size first. What they have yet to fill reads as the tar's end, or as zeros in a script. */
function isUnfilled({ members }: PackageFile, zeros: number, size: number): boolean {
  const usual = 3 * BLOCK + (size % TAR_RECORD === 0 ? TAR_RECORD : 0);
  const last = [...members.values()].at(-1);
  if (last?.path.startsWith('scripts/') && last.content?.at(-1) === 0) return true;
  return zeros > usual && !members.has('scripts/start-stop-status');
}

/** Both compressions have a checksum. */
async function checkPayload(file: PackageFile, signal: AbortSignal): Promise<void> {
  const { kind, md5 } = file.payload;
  if (!['gzip', 'xz', 'tar'].includes(kind)) throw new BrokenPackage('has a package.tgz that is no archive');
  const checksum = file.info.get('checksum');
  if (checksum && checksum.toLowerCase() !== md5)
    throw new BrokenPackage('has a package.tgz that does not match the checksum in INFO');
  if (checksum || kind === 'tar') return;
  const unpacked = decompress(Readable.from(file.payloadBytes(), { objectMode: false }), kind);
  await finished(addAbortSignal(signal, unpacked).resume()).catch((thrown: unknown) => {
    throw (thrown as NodeJS.ErrnoException).syscall
      ? thrown
      : new BrokenPackage(`has a damaged package.tgz (${messageOf(thrown)})`);
  });
}

function keptInfo({ info }: PackageFile): PackageFacts['info'] {
  const kept = [...info]
    .filter(([key, value]) => value !== '' && (KEPT_KEYS.includes(key) || TRANSLATED.test(key)))
    .slice(0, MAX_KEYS);
  // A clone, as a piece of a string keeps the whole of it alive, and INFO may hold icons.
  const values = structuredClone(Object.fromEntries(kept.map(([key, value]) => [key, value.slice(0, MAX_VALUE)])));
  const missing = ['package', 'version'].find((key) => !values[key]);
  if (missing) throw new BrokenPackage(`has an INFO that does not set ${missing}`);
  return values;
}

async function digestsOf(path: string, signal: AbortSignal): Promise<Pick<PackageFacts, 'md5' | 'sha256' | 'pieces'>> {
  const [md5, sha256] = [createHash('md5'), createHash('sha256')];
  const pieces: PackageFacts['pieces'] = [];
  let start = 0;
  for await (const chunk of streamOfFile(path) as AsyncIterable<Buffer>) {
    signal.throwIfAborted();
    md5.update(chunk);
    sha256.update(chunk);
    pieces.push({ start, length: chunk.length, sha256: createHash('sha256').update(chunk).digest('hex') });
    start += chunk.length;
  }
  return { md5: md5.digest('hex'), sha256: sha256.digest('hex'), pieces };
}

/** Throws BrokenPackage for a file that is not a whole package. */
export async function readFacts(path: string, size: number, signal: AbortSignal): Promise<PackageFacts> {
  const zeros = archiveKind(path) === 'tar' ? closingZeros(path, size) : undefined;
  // A tar that is cut between two members reads without an error, but lacks its closing block.
  if (zeros !== undefined && (size % BLOCK !== 0 || zeros < BLOCK)) throw new BrokenPackage(UNFINISHED);
  const file = await PackageFile.open(path);
  if (zeros !== undefined && isUnfilled(file, zeros, size)) throw new BrokenPackage(UNFINISHED);
  const info = keptInfo(file);
  await checkPayload(file, signal);
  const asks = (step: 'install' | 'upgrade'): boolean =>
    [...file.members.keys()].some((name) => name === 'LICENSE' || name.startsWith(wizardMember(step)));
  return {
    ...{ info, packing: packingOf(file), icons: iconsOf(file), ...(await digestsOf(path, signal)) },
    ...{ asksAtInstall: asks('install'), asksAtUpgrade: asks('upgrade') },
  };
}
