import { readdirSync, rmdirSync, unlinkSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { runProcess } from '../system/process';

const FEW_FILES = 8;

/** Most scratch folders hold a file or two, and each would take several turns through Node's threads. */
export function removeIfFlat(folder: string): boolean {
  try {
    const entries = readdirSync(folder, { withFileTypes: true });
    if (entries.length > FEW_FILES || entries.some((entry) => entry.isDirectory())) return false;
    for (const { name } of entries) unlinkSync(join(folder, name));
    rmdirSync(folder);
    return true;
  } catch {
    return false;
  }
}

/** Also removes the read-only folders that builds leave, which stop an ordinary user's plain removal. */
export async function removeTree(path: string): Promise<void> {
  try {
    await rm(path, { recursive: true, force: true });
  } catch {
    await runProcess('chmod', ['-R', 'u+rwX', path]);
    // Unlike Node, rm can reach what is nested deeper than a path may be long.
    await runProcess('rm', ['-rf', '--', path]);
    await rm(path, { recursive: true, force: true, maxRetries: 2 });
  }
}
