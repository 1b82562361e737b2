import { chmodSync, existsSync, mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { usageFault } from '../diagnostics/diagnostic';
import { listFolder } from '../store/store';
import { assetPath } from '../support/assets';
import { findWorkspace, startFolder } from '../project/locate';
import { DROP_INS } from './drop-in-names';

/** A link to this installation, for when PATH has none, as under sudo. It also marks the folder as ours. */
const LINK = '.synobuild';

/** Writes pkgscripts/ and pkgscripts-ng/, whose commands hand over to ours. Returns their paths. */
export function createToolkitFolders(from: string): string[] {
  const start = startFolder(from);
  const root = findWorkspace(start)?.root ?? start;
  const folders = ['pkgscripts', 'pkgscripts-ng'].map((name) => join(root, name));
  const stub = readFileSync(assetPath('src/scaffold/drop-in'), 'utf8');
  for (const folder of folders) {
    const ours =
      existsSync(join(folder, 'EnvDeploy')) &&
      readFileSync(join(folder, 'EnvDeploy'), 'utf8').includes('SYNOBUILD_TOP');
    if (ours || listFolder(folder).length === 0) continue;
    throw usageFault('exists', `${folder} already holds other files`, { hint: 'Move it away, then run this again.' });
  }
  mkdirSync(join(root, 'source'), { recursive: true });
  for (const folder of folders) {
    mkdirSync(folder, { recursive: true });
    for (const name of DROP_INS) {
      writeFileSync(join(folder, name), stub);
      chmodSync(join(folder, name), 0o755);
    }
    rmSync(join(folder, LINK), { force: true });
    symlinkSync(assetPath('bin', 'synobuild'), join(folder, LINK));
    writeFileSync(join(folder, '.gitignore'), `${LINK}\n`);
  }
  return folders.flatMap((folder) => DROP_INS.map((name) => join(folder, name)));
}
