import { createHash } from 'node:crypto';
import { closeSync, openSync, readSync, type Stats } from 'node:fs';
import { findMentions, IS_SCRIPT, MENTION_OVERLAP } from './mentions';
import { editorDamage } from './script-text';

/** All that planning takes from a file's content. */
export interface FileFacts {
  size: number;
  digest: string;
  words: string[];
  /** Why no shell can run it, if it is a script. */
  damage?: string;
}

export type RememberedFiles = [
  path: string,
  stamp: string,
  size: number,
  digest: string,
  words?: string[],
  damage?: string,
][];

/** A file can change twice within one tick of its file system's clock, which on FAT is two seconds. */
const SETTLED_MS = 2100;
const chunk = Buffer.allocUnsafe(1 << 20);

export function factsOf(path: string, pieces: Iterable<Buffer>): FileFacts {
  const hash = createHash('sha256');
  const words = new Set<string>();
  let [size, overlap, binary] = [0, '', false];
  let damage: string | undefined;
  for (const bytes of pieces) {
    hash.update(bytes);
    binary ||= size === 0 && bytes.subarray(0, 4096).includes(0);
    // Also an installer, whose archive follows its script.
    if (size === 0 && bytes.toString('latin1', 0, 2) === IS_SCRIPT) words.add(IS_SCRIPT);
    if (!binary) {
      const text = overlap + bytes.toString('latin1');
      if (size === 0 && (path.endsWith('.sh') || /^(\xEF\xBB\xBF)?#!/.test(text))) damage = editorDamage(text);
      // Copied, as a match would keep the whole text alive.
      for (const word of findMentions(text)) words.add(Buffer.from(word).toString());
      overlap = text.slice(-MENTION_OVERLAP);
    }
    size += bytes.length;
  }
  return { size, digest: hash.digest('hex'), words: [...words], damage };
}

function* piecesOf(file: string): Generator<Buffer> {
  const descriptor = openSync(file, 'r');
  try {
    for (let length; (length = readSync(descriptor, chunk)) > 0;) yield chunk.subarray(0, length);
  } finally {
    closeSync(descriptor);
  }
}

/** Reads only the files of a folder that have changed. No program can set a file's change time back. */
export class FileReader {
  /** What to give the next reader of this folder. */
  readonly seen: RememberedFiles = [];
  learned = false;
  readonly #known = new Map<string, RememberedFiles[number]>();
  readonly #settledBefore = Date.now() - SETTLED_MS;

  constructor(known: RememberedFiles = []) {
    for (const row of known) this.#known.set(row[0], row);
  }

  read(path: string, file: string, { ino, size, mtimeMs, ctimeMs }: Stats): FileFacts {
    // Joined, as V8 would keep a template's seven parts for each file.
    const stamp = [ino, size, mtimeMs, ctimeMs].join(' ');
    const row = this.#known.get(path);
    if (row?.[1] === stamp) {
      this.seen.push(row);
      return { size: row[2], digest: row[3], words: row[4] ?? [], damage: row[5] ?? undefined };
    }
    const facts = factsOf(path, piecesOf(file));
    if (Math.max(mtimeMs, ctimeMs) < this.#settledBefore) {
      const notes = facts.words.length > 0 || facts.damage ? ([facts.words, facts.damage] as const) : ([] as const);
      this.seen.push([path, stamp, facts.size, facts.digest, ...notes]);
      this.learned = true;
    }
    return facts;
  }
}
