import { mkdirSync, renameSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { namingFullDisk } from '../diagnostics/diagnostic';
import { isOrphan, uniqueMark } from './owner';
import { listFolder } from './store';

const DRAFT = /^\.(.*)\.partial$/;

/** The file appears whole or not at all. Until then it is a hidden draft in `folder`, on the same file system. */
export async function writeThroughDraft(
  path: string,
  write: (draft: string) => void | Promise<void>,
  folder = dirname(path),
): Promise<void> {
  mkdirSync(folder, { recursive: true });
  const draft = join(folder, `.${uniqueMark()}.partial`);
  try {
    await write(draft);
    mkdirSync(dirname(path), { recursive: true });
    renameSync(draft, path);
  } catch (thrown) {
    throw namingFullDisk(thrown, folder);
  } finally {
    rmSync(draft, { force: true });
  }
}

/** Removes the drafts of runs that were killed. */
export function sweepDrafts(folder: string): void {
  for (const name of listFolder(folder)) {
    if (isOrphan(DRAFT.exec(name)?.[1] ?? '')) rmSync(join(folder, name), { force: true });
  }
}
