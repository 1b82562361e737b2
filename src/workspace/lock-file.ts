import { join } from 'node:path';
import type { Lock } from './lock-format';
import { readProjectText } from './project-files';

export const LOCK_FILE = 'synobuild.lock';
const MAX_LOCK_BYTES = 8 << 20;

export async function loadLock(root: string): Promise<Lock | undefined> {
  const text = readProjectText(root, LOCK_FILE, MAX_LOCK_BYTES);
  return text === undefined ? undefined : (await import('./lock-format')).parseLock(text, join(root, LOCK_FILE));
}
