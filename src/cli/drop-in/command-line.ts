import { parseArgs, type ParseArgsConfig } from 'node:util';
import type { Generation } from '../../catalog/target';
import { messageOf, usageFault, warning, type Diagnostic } from '../../diagnostics/diagnostic';
import { table } from '../../report/style';
import type { Invocation } from '../invocation';

const SEE_HELP = { hint: '--help lists the flags.' };

export interface Flag {
  /** Its spellings, such as `-p --platform`. It is known by the first. */
  names: string;
  takes?: string;
  /** The generations that have it. The default is all. */
  on?: Generation[];
  /** What it does. */
  help?: string;
  /** Why it does nothing here. */
  idle?: string;
}

export interface DropInRun extends Invocation {
  /** The folder that holds pkgscripts/, when it was started from there. */
  top?: string;
  /** Set as soon as it is known, for the sake of the exit code. */
  generation?: Generation;
}

export interface DropInCommand {
  usage: string;
  flags: Flag[];
  run(line: CommandLine, run: DropInRun): Promise<void>;
}

export function generationName(generation: Generation): string {
  return generation === 5 ? 'DSM 4 and 5' : `DSM ${generation}`;
}

/** The edges to follow for -x or -r. Level 0 is all, and from DSM 6 on level 1 is the projects themselves. */
export function depthOfLevel(level: number | undefined, generation: Generation): number {
  if (level === undefined) return 0;
  return level === 0 ? Infinity : level - (generation > 5 ? 1 : 0);
}

export function helpText(usage: string, flags: readonly Flag[]): string {
  const rows = flags.map(({ names, takes, on, help, idle }) => {
    const scope = on ? ` [${on.map(generationName).join(', ')}]` : '';
    return [`  ${names.replaceAll(' ', ', ')} ${takes ?? ''}`, (help ?? `no effect: ${idle}`) + scope];
  });
  return `Usage: ${usage}\nThis is synobuild, standing in for the command of Synology's toolkit.\n\n${table(rows)}`;
}

/** Python's parser takes a word with a blank as a value even if it starts with a dash, as in `--build-opt "-J -N"`. */
function withValuesJoined(args: readonly string[], takesValue: (option: string) => boolean): string[] {
  const joined: string[] = [];
  for (const word of args) {
    const before = joined.at(-1) ?? '';
    const isValue = /^-.* /.test(word) && before.startsWith('--') && takesValue(before.slice(2));
    joined.push(isValue ? `${joined.pop()}=${word}` : word);
  }
  return joined;
}

/** One of the toolkit's command lines. What a flag means is left open until the DSM generation is known. */
export class CommandLine {
  readonly words: string[];
  readonly #given = new Map<string, { flag: Flag; value?: string }>();

  constructor(args: readonly string[], flags: readonly Flag[]) {
    const byOption = new Map(
      flags.flatMap((flag) => flag.names.split(' ').map((name) => [name.replace(/^-+/, ''), flag] as const)),
    );
    const takesValue = (name: string): boolean => Boolean(byOption.get(name)?.takes);
    const options: NonNullable<ParseArgsConfig['options']> = {};
    for (const name of byOption.keys())
      options[name] = { type: takesValue(name) ? 'string' : 'boolean', ...(name.length === 1 && { short: name }) };
    const joined = withValuesJoined(args, takesValue);
    try {
      const { tokens, positionals } = parseArgs({ args: joined, options, allowPositionals: true, tokens: true });
      this.words = positionals;
      for (const token of tokens) {
        const flag = token.kind === 'option' && byOption.get(token.name);
        if (flag) this.#given.set(flag.names.split(' ')[0] ?? '', { flag, value: token.value });
      }
    } catch (thrown) {
      throw usageFault('usage', messageOf(thrown).split(/\. To specify|\n/)[0] ?? '', SEE_HELP);
    }
  }

  has(name: string): boolean {
    return this.#given.has(name);
  }

  value(name: string): string | undefined {
    return this.#given.get(name)?.value;
  }

  number(name: string): number | undefined {
    const text = this.value(name);
    if (text === undefined || /^\d{1,6}$/.test(text)) return text === undefined ? undefined : Number(text);
    throw usageFault('usage', `${name} takes a number, not "${text}"`, SEE_HELP);
  }

  /** `-suffix` for build_env and result_spk, from -s. */
  suffix(): string {
    const suffix = this.value('-s');
    if (suffix?.includes('/'))
      throw usageFault('usage', `The suffix "${suffix}" holds a slash`, { hint: 'Give -s a plain word.' });
    return suffix ? `-${suffix}` : '';
  }

  /** Refuses flags that this generation lacks, and returns a warning for each that cannot apply. */
  check(generation: Generation): Diagnostic[] {
    return [...this.#given].flatMap(([name, { flag }]) => {
      if (flag.on && !flag.on.includes(generation)) {
        const hint = `Leave it out. It is a flag of ${flag.on.map(generationName).join(' and ')}.`;
        throw usageFault('usage', `The toolkit of ${generationName(generation)} has no ${name}`, { hint });
      }
      return flag.idle ? [warning('idle-flag', `${name} has no effect: ${flag.idle}`)] : [];
    });
  }
}
