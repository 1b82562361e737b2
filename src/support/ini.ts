import { parse } from 'ini';

export interface IniSection {
  name: string;
  line: number;
  values: Map<string, { value: string; line: number }>;
}

/** Python's reader also takes `key: value`. Inside a line, `ini` would take `;` and `#` for the start of a comment. */
function parseEntry(line: string): [key: string, value: string] | undefined {
  const assignment = line.replace(/[=:]/, '=');
  if (assignment.indexOf('=') < 1) return undefined;
  const isQuoted = /^[^=]*=\s*(["']).*\1$/.test(assignment);
  const [entry] = Object.entries(
    parse(isQuoted ? assignment : assignment.replace(/[\\;#]/g, '\\$&'), { bracketedArray: false }),
  );
  return entry && [entry[0], String(entry[1])];
}

/**
 * `ini` gets one line at a time: of a whole file it keeps no line numbers, nests dotted names, and merges sections of
 * one name. `strays` are the lines that mean nothing.
 */
export function parseIni(text: string): { sections: IniSection[]; strays: number[] } {
  const sections: IniSection[] = [];
  const strays: number[] = [];
  text.split('\n').forEach((raw, index) => {
    const [content, line] = [raw.trim(), index + 1];
    if (content === '' || /^[#;]/.test(content)) return;
    const name = /^\[([^\]]*)\]/.exec(content)?.[1];
    if (name !== undefined) return void sections.push({ name: name.trim(), line, values: new Map() });
    const [section, entry] = [sections.at(-1), parseEntry(content)];
    if (section && entry) section.values.set(entry[0], { value: entry[1], line });
    else strays.push(line);
  });
  return { sections, strays };
}
