import { createHash } from 'node:crypto';
import { closeSync, openSync, readSync } from 'node:fs';
import { archiveKind, type ArchiveKind } from '../archive/compression';
import { BLOCK } from '../archive/tar-header';
import { BrokenPackage } from '../spk/archive';
import { checkPayload } from '../spk/normalise';
import { PackageFile } from '../spk/package-file';
import { streamOfFile } from '../system/files';
import { iconsOf, type Icons } from './icons';

/** Raise it when PackageFacts changes, or what counts as broken. Stored facts are then read again. */
export const FACTS_VERSION = 1;

/** What is taken from a package's file, once. Plain data, as it is stored. */
export interface PackageFacts {
  /** The keys that a source needs. */
  info: Record<string, string | undefined>;
  payload: ArchiveKind;
  md5: string;
  sha256: string;
  icons: Icons;
  /** Whether the user must read or answer something first. */
  asksAtInstall: boolean;
  asksAtUpgrade: boolean;
}

const KEPT_KEYS = new RegExp(
  `^(${[
    ...['package', 'version', '(displayname|description)(_[a-z]{3})?', 'changelog', 'beta', 'startable', 'ctl_stop'],
    ...['(exclude_)?(arch|model)', 'firmware', 'os_(min|max)_ver', 'toolkit_version', 'auto_upgrade_from'],
    ...['(maintainer|distributor)(_url)?', '(report|support)_url', 'install_(dep|conflict)_packages'],
    ...['start_dep_services', 'silent_(install|upgrade|uninstall)'],
  ].join('|')})$`,
);
const MAX_KEYS = 100;
const MAX_VALUE = 20_000;

/** A tar that is cut between two members reads without an error, but lacks its closing block. */
function checkEnd(path: string, size: number): void {
  const [last, descriptor] = [Buffer.alloc(BLOCK, 1), openSync(path, 'r')];
  try {
    readSync(descriptor, last, 0, BLOCK, Math.max(size - BLOCK, 0));
  } finally {
    closeSync(descriptor);
  }
  if (size % BLOCK !== 0 || last.some(Boolean)) throw new BrokenPackage('is cut short, or is still being copied');
}

function keptInfo({ info }: PackageFile): PackageFacts['info'] {
  const kept = [...info].filter(([key, value]) => value !== '' && KEPT_KEYS.test(key)).slice(0, MAX_KEYS);
  // A clone, as a piece of a string keeps the whole of it alive, and INFO may hold icons.
  const values = structuredClone(Object.fromEntries(kept.map(([key, value]) => [key, value.slice(0, MAX_VALUE)])));
  const missing = ['package', 'version'].find((key) => !values[key]);
  if (missing) throw new BrokenPackage(`has an INFO that does not set ${missing}`);
  return values;
}

async function digestsOf(path: string, signal: AbortSignal): Promise<Pick<PackageFacts, 'md5' | 'sha256'>> {
  const [md5, sha256] = [createHash('md5'), createHash('sha256')];
  for await (const chunk of streamOfFile(path) as AsyncIterable<Buffer>) {
    signal.throwIfAborted();
    md5.update(chunk);
    sha256.update(chunk);
  }
  return { md5: md5.digest('hex'), sha256: sha256.digest('hex') };
}

/** Throws BrokenPackage for a file that is not a whole package. */
export async function readFacts(path: string, size: number, signal: AbortSignal): Promise<PackageFacts> {
  if (archiveKind(path) === 'tar') checkEnd(path, size);
  const file = await PackageFile.open(path);
  const info = keptInfo(file);
  // Some programs give a copy its full size first, and fill it later.
  await checkPayload(file);
  const checksum = file.info.get('checksum');
  if (checksum && checksum.toLowerCase() !== file.payload.md5)
    throw new BrokenPackage('has a package.tgz that does not match the checksum in INFO');
  const asks = (step: string): boolean =>
    [...file.members.keys()].some((name) => name === 'LICENSE' || name.startsWith(`WIZARD_UIFILES/${step}_uifile`));
  return {
    ...{ info, payload: file.payload.kind, icons: iconsOf(file), ...(await digestsOf(path, signal)) },
    ...{ asksAtInstall: asks('install'), asksAtUpgrade: asks('upgrade') },
  };
}
