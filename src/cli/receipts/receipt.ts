import { lstatSync, statSync, type Stats } from 'node:fs';
import type { BuildResult } from '../../operations/results';
import { digestOf } from '../../system/digest';

export const RECEIPTS = 'receipts';

export interface Receipt {
  /** The digest of the command and its surroundings, which may hold secrets. */
  call: string;
  /** The variables that the build asked for. */
  variables: string[];
  stamps: [path: string, stamp: string][];
  /** The store's entries that count as used. */
  used: string[];
  result: BuildResult;
  json: boolean;
}

/** Quick, as every start needs it. Two commands may have the same. */
export function receiptName(args: readonly string[]): string {
  const text = [process.cwd(), ...args].join('\0');
  let sum = 0;
  for (let index = 0; index < text.length; index++) sum = (Math.imul(sum, 31) + text.charCodeAt(index)) >>> 0;
  return `${sum.toString(16)}.json`;
}

export function callDigest(args: readonly string[], variables: readonly string[]): string {
  const values = variables.map((name) => process.env[name]);
  return digestOf([args, process.cwd(), values, __dirname, process.version, process.arch, process.getuid?.()]);
}

// Taken before a witness puts its own in their place.
const [lstat, stat] = [lstatSync, statSync];

/** A path's state, with what a link leads to, and the times at which that last changed. */
export function stampOf(path: string): { stamp: string; changedAt: number[] } {
  try {
    const own = lstat(path, { throwIfNoEntry: false });
    const all = [own, own?.isSymbolicLink() ? stat(path, { throwIfNoEntry: false }) : undefined];
    const found = all.filter((stats): stats is Stats => stats !== undefined);
    return {
      stamp: found.map(({ dev, ino, size, mtimeMs, ctimeMs }) => `${dev} ${ino} ${size} ${mtimeMs} ${ctimeMs}`).join(),
      changedAt: found.map(({ ctimeMs }) => ctimeMs),
    };
  } catch (thrown) {
    return { stamp: String((thrown as NodeJS.ErrnoException).code), changedAt: [] };
  }
}
