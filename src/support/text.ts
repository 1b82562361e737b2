import { isUtf8 } from 'node:buffer';

function decodeUtf16(bytes: Buffer, bigEndian: boolean): string {
  const whole = Buffer.from(bytes.subarray(0, bytes.length & ~1));
  return (bigEndian ? whole.swap16() : whole).toString('utf16le');
}

function decode(bytes: Buffer): string {
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return decodeUtf16(bytes, false);
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return decodeUtf16(bytes, true);
  if (isUtf8(bytes)) return bytes.toString('utf8');
  // Line by line, so that a Latin-1 comment does not garble the UTF-8 elsewhere.
  return bytes
    .toString('latin1')
    .split('\n')
    .map((line) => (isUtf8(Buffer.from(line, 'latin1')) ? Buffer.from(line, 'latin1').toString('utf8') : line))
    .join('\n');
}

/** Text as editors save it (UTF-8, UTF-16 or Latin-1, any line ends), with LF line ends and no byte order mark. */
export function decodeText(bytes: Buffer): string {
  return decode(bytes)
    .replace(/\r+\n|\r/g, '\n')
    .replace(/^(\uFEFF|\xEF\xBB\xBF)+/gm, '');
}

export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

/** A word that a shell reads back unchanged. */
export function shellWord(word: string): string {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
}

/** An address for messages, without any password. */
export function shownUrl(url: string): string {
  return url.replace(/\/\/[^/@]*@/, '//');
}
