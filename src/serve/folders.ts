import { existsSync, realpathSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { usageFault } from '../diagnostics/diagnostic';
import type { Location } from '../request/request';
import { findWorkspace, isFolder, startFolder, RESULT_FOLDER } from '../project/locate';

/** Those that were named, or else the workspace's result_spk, which a later build may make. */
export function foldersToServe({ folder = '.' }: Location, named: readonly string[]): string[] {
  const start = startFolder(folder);
  if (named.length === 0) {
    const isHere = isFolder(join(start, RESULT_FOLDER));
    return [join(isHere ? start : (findWorkspace(start)?.root ?? start), RESULT_FOLDER)];
  }
  for (const path of named.filter((one) => !isFolder(one))) {
    const hint = 'Name folders that hold .spk files, or none for result_spk.';
    throw usageFault('no-folder', existsSync(path) ? `${path} is no folder` : `There is no folder ${path}`, { hint });
  }
  // A link is kept as it is, so that it can be pointed at the next release.
  return [...new Map(named.map((path) => [realpathSync(path), resolve(path)])).values()];
}
