import { readdirSync, rmdirSync, unlinkSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { runProcess } from '../support/process';

const FEW_FILES = 150;

/** Most scratch folders hold little, and each file would take several turns through Node's threads. It may stop half-way. */
export function removeIfSmall(folder: string, budget = { left: FEW_FILES }): boolean {
  try {
    const entries = readdirSync(folder, { withFileTypes: true });
    if ((budget.left -= entries.length) < 0) return false;
    for (const entry of entries) {
      const path = `${folder}/${entry.name}`;
      if (!entry.isDirectory()) unlinkSync(path);
      else if (!removeIfSmall(path, budget)) return false;
    }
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
