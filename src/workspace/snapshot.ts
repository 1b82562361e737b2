import { createHash } from 'node:crypto';
import { closeSync, existsSync, lstatSync, openSync, readdirSync, readFileSync, readlinkSync, readSync } from 'node:fs';
import { join } from 'node:path';
import { errorCode, messageOf, usageFault } from '../core/diagnostic';
import { digestOf } from '../core/digest';
import { compareText } from '../core/order';
import { readText } from '../core/text';
import { CONF } from './locate';
import { findMentions, MENTION_OVERLAP } from './mentions';
import { editorDamage, isShellScript, normaliseScript } from './script-text';

export const IGNORE_FILE = '.synobuildignore';

export type SourceEntry =
  | { path: string; type: 'directory' }
  | { path: string; type: 'symlink'; target: string }
  | { path: string; type: 'file'; executable: boolean; size: number; digest: string; content?: Buffer };

/** Exactly what a container gets of a project's folder. */
export interface Snapshot {
  folder: string;
  entries: SourceEntry[];
  digest: string;
  /** The words of mentions.ts that occur, each with the files that hold it. */
  mentions: Map<string, string[]>;
  /** Scripts that we pass on as they are and that no shell can run, each with the reason. */
  damagedScripts: Map<string, string>;
}

const chunk = Buffer.allocUnsafe(1 << 20);

function hashFile(file: string, onText: (text: string, isStart: boolean) => void): { size: number; digest: string } {
  const hash = createHash('sha256');
  const descriptor = openSync(file, 'r');
  let size = 0;
  let overlap = '';
  let binary = false;
  try {
    for (let length; (length = readSync(descriptor, chunk)) > 0; size += length) {
      const bytes = chunk.subarray(0, length);
      hash.update(bytes);
      binary ||= size === 0 && bytes.subarray(0, 4096).includes(0);
      if (binary) continue;
      const text = overlap + bytes.toString('latin1');
      onText(text, size === 0);
      overlap = text.slice(-MENTION_OVERLAP);
    }
  } finally {
    closeSync(descriptor);
  }
  return { size, digest: hash.digest('hex') };
}

export async function loadIgnores(folder: string): Promise<(path: string) => boolean> {
  const file = join(folder, IGNORE_FILE);
  if (!existsSync(file)) return () => false;
  const rules = (await import('ignore')).default({ ignorecase: false, allowRelativePaths: true });
  rules.add(readText(file));
  return (path) => !path.startsWith(`${CONF}/`) && rules.ignores(path);
}

/** `excluded` holds absolute paths of our own output, for when that lies inside the project. */
export async function takeSnapshot(folder: string, excluded: readonly string[]): Promise<Snapshot> {
  const isIgnored = await loadIgnores(folder);
  const entries: SourceEntry[] = [];
  const mentions = new Map<string, string[]>();

  const damagedScripts = new Map<string, string>();

  const note = (path: string, text: string, isStart = true): void => {
    const damage = isStart && (path.endsWith('.sh') || /^(\xEF\xBB\xBF)?#!/.test(text)) && editorDamage(text);
    if (damage) damagedScripts.set(path, damage);
    for (const word of findMentions(text)) {
      const files = mentions.get(word) ?? [];
      if (files.at(-1) !== path) files.push(path);
      mentions.set(word, files);
    }
  };

  const readEntry = (path: string, file: string): SourceEntry | undefined => {
    const stats = lstatSync(file);
    if (stats.isDirectory()) return { path, type: 'directory' };
    if (stats.isSymbolicLink()) return { path, type: 'symlink', target: readlinkSync(file) };
    if (!stats.isFile()) return undefined;
    const executable = (stats.mode & 0o100) !== 0;
    if (!isShellScript(path))
      return { path, type: 'file', executable, ...hashFile(file, (text, isStart) => note(path, text, isStart)) };
    const content = normaliseScript(readFileSync(file));
    note(path, content.toString('latin1'));
    const digest = createHash('sha256').update(content).digest('hex');
    return { path, type: 'file', executable, size: content.length, digest, content };
  };

  const walk = (prefix: string): void => {
    const children = readdirSync(join(folder, prefix), { withFileTypes: true });
    for (const child of children.sort((a, b) => compareText(a.name, b.name))) {
      const path = prefix + child.name;
      const file = join(folder, path);
      if (child.name === '.git' || excluded.includes(file)) continue;
      if (isIgnored(child.isDirectory() ? `${path}/` : path)) continue;
      try {
        const entry = readEntry(path, file);
        if (entry) entries.push(entry);
        if (entry?.type === 'directory') walk(`${path}/`);
      } catch (thrown) {
        if (errorCode(thrown) === undefined) throw thrown;
        const reason = child.name.includes('\uFFFD') ? 'Its name is not UTF-8' : messageOf(thrown);
        throw usageFault('unreadable-file', `This cannot be read: ${reason}`, {
          file,
          hint: `Mend it, or list it in ${join(folder, IGNORE_FILE)}.`,
        });
      }
    }
  };

  walk('');
  const digest = digestOf(entries.map((entry) => ({ ...entry, content: undefined })));
  return { folder, entries, digest, mentions, damagedScripts };
}
