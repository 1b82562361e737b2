import { decodeText } from '../core/text';

/** The keys of an INFO file. Values may be quoted or bare, and the last of a repeated key wins. */
export function parseInfo(bytes: Buffer): Map<string, string> {
  const info = new Map<string, string>();
  for (const line of decodeText(bytes).split('\n')) {
    const [, key, raw = ''] = /^\s*(\w+)\s*=(.*)$/.exec(line) ?? [];
    const value = raw.trim();
    if (key) info.set(key, /^(["']).*\1$/.test(value) ? value.slice(1, -1).replaceAll('\\"', '"') : value);
  }
  return info;
}
