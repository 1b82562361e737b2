// What the system of a NAS has, from platforms/system. Lint and rehearsals judge by it.
import { compareVersions } from '../support/order';
import type { Target } from './target';

export const WORD_LISTS = [
  // Commands that are absent, and those that only root may run.
  'noCommands',
  'rootOnly',
  // The libraries on the loader's path, and the newest version of each family of symbols.
  'libraries',
  'symbolVersions',
  // NAME:UID:GID, NAME:GID and PATH:MODE.
  'users',
  'groups',
  'folders',
  // Files that are absent, and folders from which nothing runs.
  'noFiles',
  'noExec',
  // DSM's own ports, packages that it cannot have, and system calls that its kernel lacks.
  'ports',
  'noPackages',
  'noCalls',
] as const;
export type WordList = (typeof WORD_LISTS)[number];

/** Ranges are `6.2`, `6.0-6.2`, `7.0-`, `-5.2` or `-`. */
export interface Fact extends Partial<Record<WordList, string[]>> {
  /** The targets that it is taken to hold for. Default: all. */
  dsm?: string;
  gcc?: string;
  linuxBefore?: string;
  /** The start of the CPUs' names. */
  cpu?: string;
  /** The DSM versions on which it was seen or reported. Default: none. */
  sure?: string;
  source: string;
  /** By their folders. */
  commands?: Record<string, string[]>;
  shell?: 'busybox';
  /** There are no others than those that the facts name. */
  allCommands?: boolean;
  allLibraries?: boolean;
}

/** `unknown` is taken for absent, but no source says so of this DSM version. */
export type Presence = 'present' | 'absent' | 'unknown';

function inRange(version: string, range: string): boolean {
  const [from = '', to = from] = range.split('-');
  const series = version.split('.', 2).join('.');
  return (!from || compareVersions(series, from) >= 0) && (!to || compareVersions(series, to) <= 0);
}

function holds({ dsm = '-', gcc = '-', linuxBefore, cpu = '' }: Fact, target: Target): boolean {
  const isOlder = !linuxBefore || (target.kernel !== '' && compareVersions(target.kernel, linuxBefore) < 0);
  return inRange(target.dsm, dsm) && inRange(target.gcc, gcc) && isOlder && target.compiler.abi.cpu.startsWith(cpu);
}

function namesCommand({ commands = {} }: Fact, name: string): boolean {
  return Object.values(commands).some((names) => names.includes(name));
}

export class System {
  readonly #facts: Fact[];

  constructor(
    private readonly all: readonly Fact[],
    readonly target: Target,
  ) {
    this.#facts = all.filter((fact) => holds(fact, target));
  }

  #isSure = ({ sure }: Fact): boolean => sure !== undefined && inRange(this.target.dsm, sure);

  words(list: WordList): string[] {
    return [...new Set(this.#facts.flatMap((fact) => fact[list] ?? []))];
  }

  isSure(list: WordList, word: string): boolean {
    return this.#facts.some((fact) => fact[list]?.includes(word) && this.#isSure(fact));
  }

  get hasBusybox(): boolean {
    return this.#facts.some(({ shell }) => shell === 'busybox');
  }

  /** From the root, without a leading slash. */
  get commandPaths(): string[] {
    const lacking = new Set(this.words('noCommands'));
    const folders = this.#facts.flatMap(({ commands = {} }) => Object.entries(commands));
    const paths = folders.flatMap(([folder, names]) =>
      names.flatMap((one) => (lacking.has(one) ? [] : `${folder}/${one}`)),
    );
    return [...new Set(paths)];
  }

  /** A name that no fact of any version has is no usual command, and so surely absent. */
  command(name: string): Presence {
    if (this.isSure('noCommands', name)) return 'absent';
    if (this.words('noCommands').includes(name)) return 'unknown';
    if (this.#facts.some((fact) => namesCommand(fact, name))) return 'present';
    const isUsual = this.all.some((fact) => fact.noCommands?.includes(name) || namesCommand(fact, name));
    return isUsual && !this.#facts.some((fact) => fact.allCommands && this.#isSure(fact)) ? 'unknown' : 'absent';
  }

  library(name: string): Presence {
    if (this.#facts.some(({ libraries }) => libraries?.includes(name))) return 'present';
    return this.#facts.some((fact) => fact.allLibraries && this.#isSure(fact)) ? 'absent' : 'unknown';
  }

  /** The newest that DSM has of a symbol version such as GLIBCXX_3.4.21, if that is too old for it. */
  olderVersion(wanted: string): { version: string; isSure: boolean } | undefined {
    const split = (version: string): string[] => /^(\w+)_(\d[\d.]*)$/.exec(version)?.slice(1) ?? [];
    const [family, number = ''] = split(wanted);
    const older = this.words('symbolVersions')
      .filter((version) => split(version)[0] === family && compareVersions(split(version)[1] ?? '', number) < 0)
      .map((version) => ({ version, isSure: this.isSure('symbolVersions', version) }));
    return older.find(({ isSure }) => isSure) ?? older[0];
  }
}
