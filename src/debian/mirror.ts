import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { readIfThere } from '../support/files';

export const MIRROR_HINT =
  "Run: export SYNOBUILD_DEBIAN_MIRROR=ADDRESS, with the address of any mirror from Debian's list. Most end in /debian.";

const ADDRESS = String.raw`(https?://\S+/debian)/?`;
const ONE_LINE = new RegExp(String.raw`^deb\s+(?:\[.*?\]\s*)?${ADDRESS}\s+[a-z]+\s.*\bmain\b`, 'm');
const IN_STANZA = new RegExp(String.raw`^URIs:\s*${ADDRESS}(?:\s|$)`, 'm');
const IN_LIST = new RegExp(`^${ADDRESS}(?:\\s|$)`, 'm');

/** The one that the user names, or else the one that a Debian host uses itself. */
export function knownMirror(apt = '/etc/apt'): string | undefined {
  const given = process.env.SYNOBUILD_DEBIAN_MIRROR?.replace(/\/+$/, '');
  if (given) return given;
  const inFolder = (name: string): string[] =>
    existsSync(join(apt, name)) ? readdirSync(join(apt, name)).map((file) => join(apt, name, file)) : [];
  // A third party's repository may end in /debian too, so Debian's own files go first.
  const others = [...inFolder('mirrors'), ...inFolder('sources.list.d')].filter((file) =>
    /\/debian\.(list|sources)$/.test(file),
  );
  for (const text of [join(apt, 'sources.list'), ...others].map((file) => readIfThere(file))) {
    const found = (ONE_LINE.exec(text) ?? IN_STANZA.exec(text) ?? IN_LIST.exec(text))?.[1];
    if (found) return found;
  }
  return undefined;
}
