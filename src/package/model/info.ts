import { decodeText } from '../../support/text';
import type { InfoKey } from './info-keys';

/** It may hold any key, but only those that DSM knows can be asked for. */
export interface Info extends ReadonlyMap<string, string> {
  get(key: InfoKey): string | undefined;
}

export type InfoValues = Partial<Record<InfoKey, string>>;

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
export function parseInfo(bytes: Buffer): Info {
  return new Map(infoLines(bytes).flatMap(({ key, value }) => (key ? [[key, value]] : [])));
}

/** A value cannot span lines. */
export function formatInfo(values: InfoValues): string {
  const lines = Object.entries(values).filter(([, value]) => value !== undefined);
  return lines
    .map(([key, value = '']) => `${key}="${value.replace(/\s*[\r\n]\s*/g, ' ').replaceAll('"', '\\"')}"\n`)
    .join('');
}

/** Whether Package Center offers to start and stop it. */
export function isStartable({ startable, ctl_stop: stoppable }: InfoValues): boolean {
  return startable !== 'no' && stoppable !== 'no';
}
