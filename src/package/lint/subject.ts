import type { Catalog } from '../../catalog/target';
import { compareVersions } from '../../support/order';
import { resolveEntry } from '../archive';
import { infoLines, type InfoLine } from '../model/info';
import { parseJson, type JsonFile } from '../model/json-file';
import type { PackageFile } from '../package-file';
import type { Payload, PayloadEntry } from '../payload';
import { RULES, type Rule, type RuleCode } from './rules';

/** A member of the package, or `package.tgz/PATH`. Empty for the package as a whole. */
export interface Spot {
  member: string;
  line?: number;
}

export interface Finding extends Spot {
  code: RuleCode;
  severity: Rule['severity'];
  message: string;
  /** In place of its rule's. */
  fix?: string;
}

const MAX_FINDINGS_OF_A_RULE = 20;

export function inPayload(path: string): string {
  return `package.tgz/${path}`;
}

/** A package under examination, and what has been found. */
export class Subject {
  readonly findings: Finding[] = [];
  readonly #counts = new Map<RuleCode, number>();
  #infoLines?: InfoLine[];

  constructor(
    readonly catalog: Catalog,
    readonly file: PackageFile,
    readonly payload: Payload,
    /** The DSM versions to judge it for, oldest first. */
    readonly versions: readonly string[],
  ) {}

  isFor(from = '0', to = '999'): boolean {
    return this.versions.some((dsm) => compareVersions(dsm, from) >= 0 && compareVersions(dsm, to) <= 0);
  }

  infoSpot(key: string): Spot {
    this.#infoLines ??= infoLines(this.file.read('INFO') ?? Buffer.alloc(0));
    return { member: 'INFO', line: this.#infoLines.findLast((line) => line.key === key)?.line };
  }

  /** Does nothing where the rule does not hold. A finding that is `unsure` is a warning at most. */
  report(code: RuleCode, message: string, spot: Spot, unsure = false): void {
    const { from, to, severity } = RULES[code];
    const count = (this.#counts.get(code) ?? 0) + 1;
    if (!this.isFor(from, to) || count > MAX_FINDINGS_OF_A_RULE) return;
    this.#counts.set(code, count);
    const note = count === MAX_FINDINGS_OF_A_RULE ? '. Further findings of this rule are left out' : '';
    this.findings.push({
      code,
      severity: unsure ? 'warning' : severity,
      message: message.slice(0, 1000) + note,
      ...spot,
    });
  }

  /** Reports a path that is not in package.tgz. One that a link leads out of it, or a wizard fills in, cannot be checked. */
  expectPath(path: unknown, askedBy: string, spot: Spot): PayloadEntry | undefined {
    if (typeof path !== 'string' || path.includes('{{') || /^[./]*$/.test(path)) return undefined;
    const entry = resolveEntry(this.payload, path);
    if (!entry) this.report('path-missing', `${path} is not in package.tgz, but ${askedBy} names it`, spot);
    return entry === 'outside' ? undefined : entry;
  }

  /** Reports a fault of syntax, and gives nothing if the file cannot be read. Scripts often fill in the files of package.tgz, so those are `unsure`. */
  json(member: string, content: Buffer | undefined, unsure = false): JsonFile | undefined {
    if (!content) return undefined;
    const json = parseJson(content);
    if (json.fault) {
      const { message, line, tolerable } = json.fault;
      // An empty file may well be passed over.
      const blank = content.toString().trim() === '';
      this.report(
        tolerable ? 'json-loose' : 'json-syntax',
        blank ? 'This is empty' : `This is not JSON: ${message}`,
        { member, line },
        blank || unsure,
      );
    }
    return json.value === undefined ? undefined : json;
  }
}
