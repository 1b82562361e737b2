import {
  chmodSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  rmSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';

/** A file, or a link. */
export interface Entry {
  readonly text?: string;
  readonly executable?: boolean;
  readonly target?: string;
}

export type Tree = Map<string, Entry>;

/** Files are read as Latin-1, which keeps every byte. */
export function readTree(folder: string, prefix = ''): Tree {
  const entries = readdirSync(join(folder, prefix))
    .sort()
    .flatMap((name): [string, Entry][] => {
      const file = join(folder, prefix + name);
      const stats = lstatSync(file);
      if (stats.isDirectory()) return [...readTree(folder, `${prefix}${name}/`)];
      if (stats.isSymbolicLink()) return [[prefix + name, { target: readlinkSync(file) }]];
      return [[prefix + name, { text: readFileSync(file, 'latin1'), executable: (stats.mode & 0o100) > 0 }]];
    });
  return new Map(entries);
}

export function differences(a: Tree, b: Tree): string[] {
  const paths = new Set([...a.keys(), ...b.keys()]);
  return [...paths].filter((path) => JSON.stringify(a.get(path)) !== JSON.stringify(b.get(path)));
}

/** Writes over a file in place, so it keeps its inode. Dates are whole seconds, which can be set again exactly. */
export function writeEntry(file: string, entry: Entry | undefined, keepsDate = false): void {
  const old = lstatSync(file, { throwIfNoEntry: false });
  if (entry?.text === undefined || !old?.isFile()) rmSync(file, { force: true });
  if (!entry) return;
  mkdirSync(dirname(file), { recursive: true });
  if (entry.target) return symlinkSync(entry.target, file);
  const date = Math.floor((keepsDate ? old.mtimeMs : Date.now()) / 1000);
  writeFileSync(file, entry.text, 'latin1');
  chmodSync(file, entry.executable ? 0o755 : 0o644);
  utimesSync(file, date, date);
}
