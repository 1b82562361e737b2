import { stripVTControlCharacters } from 'node:util';
import type { ErrorPatterns } from '../../project/error-patterns';
import { PROVIDERS } from '../../providers';
import { isKnownProgram } from './commands';

const SIGNS = {
  announcedError: /^(Error:|\[Error\] )/,
  syntaxError: /^\S.*?: (eval: )?line \d+: (syntax error|unexpected EOF)/,
  helperFailed: /^pkg_\w+: error: /,
  makeFailed: /^g?make: \*\*\* (?!\[[^\]]*clean\w*\]).*Error \d+$/,
  configureFailed: /^configure: error: /,
  compilerFailed: /^\S+:\d+(:\d+)?: (fatal )?error: |^\S*(ld|ld\.lld|collect2|gcc|g\+\+): (fatal )?error: /,
  workFailed:
    /^\d+ out of \d+ hunks? FAILED -- saving|^error: .*: patch does not apply|^tar: (Error is not recoverable|Exiting with failure)|^(xz|gzip|bzip2|unzip): .*(not recognized|not in gzip|nexpected end|is not a bzip2|cannot find zipfile)|^\w+sum: WARNING: .* did NOT match|^\S+: line \d+: +\d+ (Segmentation fault|Aborted)/,
  crashed: /^Traceback \(most recent call last\)|^Died at |^curl: \(\d+\) |^wget: unable to| ERROR [45]\d\d: /,
  linkExists: /^ln: .*: File exists$/,
  brokenPipe: /Broken pipe|EPIPE|^curl: \(23\)/,
  // When the assembler cannot finish its output, it gives the reason of some earlier call.
  diskFull: /No space left on device|Disk quota exceeded|\.s: Fatal error: (can't close )?\S+: /i,
  noMakefile: /^g?make: \*\*\* No targets specified and no makefile found/,
  noRule: /^g?make: \*\*\* No rule to make target [`'][^']*'\. {2}Stop/,
  noCleanRule: /^g?make: \*\*\* No rule to make target [`'][\w-]*clean[\w-]*'\. {2}Stop/,
  carriageReturn: /\\r': command not found$/,
  missingSource: /^(cp|mv|install): cannot stat .*: No such file or directory$/,
} as const;

export type Sign = keyof typeof SIGNS | 'projectPattern' | 'lacksProgram';

/** Cheap, so that most lines need no further look. */
const WORTH_A_LOOK =
  /rror|\*\*\*|not found|No s|EOF|undefined reference|FAILED|NOT|Traceback|: line |^(curl|wget|tar|xz|gzip|bzip2|unzip|ln): |^Died|ERROR|pipe|EPIPE|space left|quota/;
const NOT_FOUND = /(?:: line \d+|^g?make\S*): (\S+): (?:[Cc]ommand not found|No such file or directory)$/;
const REAL_ERROR = /\berror\b ?:|^Error:|undefined reference|\*\*\* |syntax error|: cannot stat/i;
const LINES_BEFORE = 2;
const LINES_AFTER = 7;
const TAIL_LINES = 10;

/** What one command printed, in bounded space. */
export class Evidence {
  /** The first line that showed each sign. */
  readonly signs = new Map<Sign, string>();
  #tail: string[] = [];
  #aroundError?: string[];

  add(raw: string, patterns: ErrorPatterns): void {
    const line = raw.includes('\x1b') ? stripVTControlCharacters(raw) : raw;
    if (this.#aroundError && this.#aroundError.length < LINES_BEFORE + 1 + LINES_AFTER) this.#aroundError.push(line);
    const note = (sign: Sign): void => {
      if (!this.signs.has(sign)) this.signs.set(sign, line);
    };
    for (const { pattern, exemptions } of patterns.failures) {
      if (!pattern.test(line) || exemptions.some((exemption) => exemption.test(line))) continue;
      if (!this.signs.has('projectPattern')) this.#aroundError = [...this.#tail.slice(-LINES_BEFORE), line];
      note('projectPattern');
    }
    if (WORTH_A_LOOK.test(line) && !patterns.exemptions.some((exemption) => exemption.test(line))) {
      for (const [sign, pattern] of Object.entries(SIGNS)) if (pattern.test(line)) note(sign as Sign);
      if (isKnownProgram(NOT_FOUND.exec(line)?.[1] ?? '')) note('lacksProgram');
      const isProviders = PROVIDERS.some(({ signs }) => signs?.failed?.test(line));
      if (isProviders) note('configureFailed');
      if (
        !this.#aroundError &&
        (isProviders || REAL_ERROR.test(line)) &&
        !/warning:|\(ignored\)|^\s*\d* \| /.test(line)
      ) {
        this.#aroundError = [...this.#tail.slice(-LINES_BEFORE), line];
      }
    }
    if (this.#tail.push(line) > 2 * TAIL_LINES) this.#tail = this.#tail.slice(-TAIL_LINES);
  }

  /** The first real error in context, or else the last lines. */
  excerpt(): string[] {
    return this.#aroundError ?? this.#tail.slice(-TAIL_LINES);
  }
}
