import { isUtf8 } from 'node:buffer';

/** A byte that is not UTF-8 is kept as half a surrogate pair, which no real text holds. */
const ESCAPE_BASE = 0xdc00;
const ESCAPED_BYTE = /([\udc80-\udcff])/u;

/** A path of any bytes, as a string from which `bytesOfName` gets them back. */
export function nameOfBytes(bytes: Buffer): string {
  const text = bytes.toString();
  if (!text.includes('\ufffd')) return text;
  // Part by part, so that a folder has one name in every path.
  return bytes.toString('latin1').replace(/[^/]+/g, (part) => {
    const raw = Buffer.from(part, 'latin1');
    if (isUtf8(raw)) return raw.toString();
    return part.replace(/[\x80-\xff]/g, (byte) => String.fromCharCode(ESCAPE_BASE + byte.charCodeAt(0)));
  });
}

export function bytesOfName(name: string): Buffer {
  const pieces = name.split(ESCAPED_BYTE);
  return Buffer.concat(
    pieces.map((piece, index) => (index % 2 ? Buffer.of(piece.charCodeAt(0) - ESCAPE_BASE) : Buffer.from(piece))),
  );
}

export function isUtf8Name(name: string): boolean {
  return !ESCAPED_BYTE.test(name);
}
