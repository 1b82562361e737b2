import { createHash } from 'node:crypto';
import { buffer } from 'node:stream/consumers';
import { archiveKind } from '../../archive/compression';
import { parseInfo, type Info } from '../model/info';
import type { InfoKey } from '../model/info-keys';
import { entriesOf, type PackageFile } from '../package-file';

export const IMAGE_TYPES = { png: 'image/png', jpg: 'image/jpeg', gif: 'image/gif' };

export interface Icon {
  /** A digest of its bytes, and the extension of their type. */
  name: `${string}.${keyof typeof IMAGE_TYPES}`;
  size: number;
}

export interface Icons {
  small?: Icon;
  large?: Icon;
}

const MAX_BYTES = 2 << 20;
/** Members of the package, then keys of INFO that hold Base64. */
const PLACES = {
  small: ['PACKAGE_ICON.PNG', 'package_icon'],
  large: ['PACKAGE_ICON_256.PNG', 'package_icon_256', 'PACKAGE_ICON_120.PNG', 'package_icon_120'],
};

/** Nothing for what is no picture. An SVG or a page could run scripts in a visitor's browser. */
function describe(bytes: Buffer): Icon | undefined {
  const start = bytes.toString('latin1', 0, 4);
  const extension = start === '\x89PNG' ? 'png' : start === 'GIF8' ? 'gif' : start.startsWith('\xff\xd8\xff') && 'jpg';
  if (!extension || bytes.length > MAX_BYTES) return undefined;
  return { name: `${createHash('sha256').update(bytes).digest('hex').slice(0, 20)}.${extension}`, size: bytes.length };
}

function inInfo(info: Info, key: string): Buffer {
  return Buffer.from(info.get(key as InfoKey) ?? '', 'base64');
}

export function iconsOf(file: PackageFile): Icons {
  const bytesAt = (place: string): Buffer => file.read(place) ?? inInfo(file.info, place);
  const first = (places: string[]): Icon | undefined => places.map((place) => describe(bytesAt(place))).find(Boolean);
  return { small: first(PLACES.small), large: first(PLACES.large) };
}

/** Icons are not kept in memory, where those of many packages would outweigh all else. Nothing if it is no longer there. */
export async function readIcon(path: string, icon: Icon): Promise<Buffer | undefined> {
  for await (const entry of entriesOf({ path, container: archiveKind(path), justBuilt: false })) {
    if (entry.path !== 'INFO' && entry.header.size !== icon.size) continue;
    const bytes = await buffer(entry.body);
    const info = entry.path === 'INFO' ? parseInfo(bytes) : undefined;
    const candidates = info ? [...PLACES.small, ...PLACES.large].map((key) => inInfo(info, key)) : [bytes];
    const found = candidates.find((candidate) => describe(candidate)?.name === icon.name);
    if (found) return found;
  }
  return undefined;
}
