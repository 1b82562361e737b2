export interface IniSection {
  name: string;
  line: number;
  values: Map<string, { value: string; line: number }>;
}

/** The `ini` package keeps no line numbers, and nests dotted names. `strays` are the lines that mean nothing. */
export function parseIni(text: string): { sections: IniSection[]; strays: number[] } {
  const sections: IniSection[] = [];
  const strays: number[] = [];
  text.split('\n').forEach((raw, index) => {
    const [content, line] = [raw.trim(), index + 1];
    if (content === '' || /^[#;]/.test(content)) return;
    const name = /^\[([^\]]*)\]/.exec(content)?.[1];
    const split = content.search(/[=:]/);
    const section = sections.at(-1);
    if (name !== undefined) sections.push({ name: name.trim(), line, values: new Map() });
    else if (split < 1 || !section) strays.push(line);
    else section.values.set(content.slice(0, split).trim(), { value: unquoted(content.slice(split + 1).trim()), line });
  });
  return { sections, strays };
}

export function unquoted(value: string): string {
  return value.length > 1 && /^["']/.test(value) && value.at(-1) === value[0] ? value.slice(1, -1) : value;
}
