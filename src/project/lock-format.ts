import { stringify } from 'yaml';
import * as z from 'zod';
import { Fault } from '../diagnostics/diagnostic';
import { parseYaml } from '../support/yaml-file';
import type { Schemas } from './settings';

/** Sections, of groups, of entries. An entry is one package or several, each written as "NAME VERSION SHA256". */
export type Lock = Record<string, Record<string, Record<string, string | string[]>>>;

export const lockedPackage = z
  .string()
  .regex(/^[a-z0-9][a-z0-9+.-]* [\w.+:~-]+ [\da-f]{64}$/, 'expected PACKAGE VERSION SHA256');

const HEADING = '# Written by "synobuild libraries --update". Commit it, and do not edit it.\n';

export function parseLock(text: string, file: string, schemas: readonly Schemas[]): Lock {
  const sections = schemas
    .flatMap(({ lock = {} }) => Object.entries(lock))
    .map(([name, entry]) => [name, z.record(z.string(), z.record(z.string(), entry)).optional()] as const);
  const format = z.literal('1', 'expected 1. A later synobuild may have written this file');
  try {
    const schema = z.strictObject({ format, ...Object.fromEntries(sections) });
    const { value } = parseYaml(text, file, schema, { lenient: true });
    return Object.fromEntries(Object.entries(value).filter(([name]) => name !== 'format')) as unknown as Lock;
  } catch (thrown) {
    if (!(thrown instanceof Fault)) throw thrown;
    const hint = 'Restore the file, or write it anew with: synobuild libraries --update';
    const diagnostics = thrown.diagnostics.slice(0, 3).map((one) => ({ ...one, hint }));
    throw new Fault(thrown.exitCode, diagnostics);
  }
}

export function formatLock(lock: Lock): string {
  const options = { sortMapEntries: true, lineWidth: 0, aliasDuplicateObjects: false };
  return HEADING + stringify({ format: 1, ...lock }, options);
}
