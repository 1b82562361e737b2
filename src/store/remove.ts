import { rm } from 'node:fs/promises';
import { runProcess } from '../system/process';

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
