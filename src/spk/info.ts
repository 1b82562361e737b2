import { decodeText } from '../text/text';

export interface InfoLine {
  line: number;
  text: string;
  /** Absent on a line that sets nothing. */
  key?: string;
  value: string;
}

function unquoted(value: string): string {
  return value.length > 1 && /^["']/.test(value) && value.at(-1) === value[0] ? value.slice(1, -1) : value;
}

/** The lines of an INFO file that are not blank. Values may be quoted or bare. */
export function infoLines(bytes: Buffer): InfoLine[] {
  return decodeText(bytes)
    .split('\n')
    .flatMap((raw, index) => {
      const text = raw.trim();
      const [start = '', key] = /^(\w+)\s*=/.exec(text) ?? [];
      const value = unquoted(text.slice(start.length).trim()).replaceAll('\\"', '"');
      return text === '' ? [] : [{ line: index + 1, text, key, value }];
    });
}

/** The last of a repeated key wins. */
export function parseInfo(bytes: Buffer): Map<string, string> {
  return new Map(infoLines(bytes).flatMap(({ key, value }) => (key ? [[key, value]] : [])));
}
