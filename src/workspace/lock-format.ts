import { stringify } from 'yaml';
import * as z from 'zod';
import { Fault } from '../diagnostics/diagnostic';
import { parseYaml } from '../text/yaml-file';

/** Each package is written as "NAME VERSION SHA256". */
export interface Lock {
  /** By Debian's name for the CPU, and then by the library. Its own package comes first. */
  libraries: Record<string, Record<string, string[]>>;
  /** By the project, and then by the tool. */
  tools: Record<string, Record<string, string>>;
  /** By the language and its series, as in "go 1.24", and then by Debian's name for the CPU. */
  compilers?: Record<string, Record<string, string[]>>;
}

const HEADING = '# Written by "synobuild libraries --update". Commit it, and do not edit it.\n';

export function parseLock(text: string, file: string): Lock {
  const line = z.string().regex(/^[a-z0-9][a-z0-9+.-]* [\w.+:~-]+ [\da-f]{64}$/, 'expected PACKAGE VERSION SHA256');
  const schema = z.strictObject({
    format: z.literal('1', 'expected 1. A later synobuild may have written this file'),
    libraries: z.record(z.string(), z.record(z.string(), z.array(line).min(1))).default({}),
    tools: z.record(z.string(), z.record(z.string(), line)).default({}),
    compilers: z.record(z.string(), z.record(z.string(), z.array(line))).optional(),
  });
  try {
    const { libraries, tools, compilers } = parseYaml(text, file, schema, { lenient: true }).value;
    return { libraries, tools, compilers };
  } catch (thrown) {
    if (!(thrown instanceof Fault)) throw thrown;
    const hint = 'Restore the file, or write it anew with: synobuild libraries --update';
    throw new Fault(
      thrown.exitCode,
      thrown.diagnostics.slice(0, 3).map((one) => ({ ...one, hint })),
    );
  }
}

export function formatLock(lock: Lock): string {
  return (
    HEADING + stringify({ format: 1, ...lock }, { sortMapEntries: true, lineWidth: 0, aliasDuplicateObjects: false })
  );
}
