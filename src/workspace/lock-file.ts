import { join } from 'node:path';
import { readProjectText } from './project-files';

export const LOCK_FILE = 'synobuild.lock';
const MAX_LOCK_BYTES = 8 << 20;

/** Each package is written as "NAME VERSION SHA256". */
export interface Lock {
  /** By Debian's name for the CPU, and then by the library. Its own package comes first. */
  libraries: Record<string, Record<string, string[]>>;
  /** By the project, and then by the tool. */
  tools: Record<string, Record<string, string>>;
}

export async function loadLock(root: string): Promise<Lock | undefined> {
  const text = readProjectText(root, LOCK_FILE, MAX_LOCK_BYTES);
  return text === undefined ? undefined : (await import('./lock-format')).parseLock(text, join(root, LOCK_FILE));
}
