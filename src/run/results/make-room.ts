import { existsSync, lstatSync, mkdirSync, renameSync, rmSync, statSync } from 'node:fs';
import { basename, dirname, join, relative } from 'node:path';
import { loadCatalog } from '../../catalog/load';
import { warning, type Diagnostic } from '../../diagnostics/diagnostic';
import { BrokenPackage } from '../../package/archive';
import { claimedMinimum } from '../../package/fit';
import { PackageFile } from '../../package/package-file';
import { listFolder, readJson, type Store } from '../../store/store';
import { digestOf, digestOfFileSync } from '../../support/digest';

/** What a collected file was built for. The store notes it, as neither a name nor an INFO need tell. */
export interface Origin {
  sha256: string;
  dsm: string;
}

const isFile = (path: string): boolean => lstatSync(path, { throwIfNoEntry: false })?.isFile() ?? false;
const notesOf = (path: string): string[] => ['collected', `${digestOf(dirname(path)).slice(0, 32)}.json`];
const readNotes = (store: Store, path: string): Record<string, Origin> =>
  (readJson(store.path(...notesOf(path))) ?? {}) as Record<string, Origin>;

export function noteOrigin(store: Store, path: string, origin: Origin): void {
  store.writeJson(notesOf(path), { ...readNotes(store, path), [basename(path)]: origin });
}

/** Nothing, if another file has taken the place of the one that was noted. */
export function originOf(store: Store, path: string): Origin | undefined {
  const origin = readNotes(store, path)[basename(path)];
  return origin && isFile(path) && digestOfFileSync(path) === origin.sha256 ? origin : undefined;
}

/** Where a package's bill of materials goes. */
export function billOf(path: string): { sbom: string; licences: string } {
  const stem = path.replace(/\.spk$/, '');
  return { sbom: `${stem}.cdx.json`, licences: `${stem}.licences.txt` };
}

/** For a package that an earlier release or another store left. */
async function claimedDsm(path: string): Promise<string | undefined> {
  try {
    const [{ info }, { targets }] = [await PackageFile.open(path), await loadCatalog()];
    // Some versions share a toolkit.
    const alike = targets.filter(({ build }) => `${build}` === info.get('toolkit_version')).map(({ dsm }) => dsm);
    return alike.find((dsm) => dsm === claimedMinimum(info)) ?? alike[0] ?? claimedMinimum(info);
  } catch (thrown) {
    if (thrown instanceof BrokenPackage) return undefined;
    throw thrown;
  }
}

/** Moves a file and its bill of materials, unless a later build for the same DSM version is there already. */
function move(from: string, to: string): boolean {
  const isLater = existsSync(to) && statSync(to).mtimeMs > statSync(from).mtimeMs;
  if (isLater && digestOfFileSync(to) !== digestOfFileSync(from)) return false;
  mkdirSync(dirname(to), { recursive: true });
  renameSync(from, to);
  for (const part of from.endsWith('.spk') ? (['sbom', 'licences'] as const) : []) {
    if (existsSync(billOf(from)[part])) renameSync(billOf(from)[part], billOf(to)[part]);
    else rmSync(billOf(to)[part], { force: true });
  }
  return true;
}

/** If the file at `path` is for another DSM version than `file`, moves it and its debug package to theirs in `folder`. */
export async function makeRoom(
  store: Store,
  path: string,
  { file, dsm, folder }: { file: string; dsm: string; folder: string },
): Promise<Diagnostic[]> {
  const otherDsm = async (old: string): Promise<string | undefined> => {
    const noted = originOf(store, old)?.dsm;
    if (noted || !old.endsWith('.spk') || dirname(old) !== folder) return noted === dsm ? undefined : noted;
    const claimed = await claimedDsm(old);
    return claimed === dsm || claimed === (await claimedDsm(file)) ? undefined : claimed;
  };
  if (!isFile(path) || !(await otherDsm(path))) return [];
  const diagnostics: Diagnostic[] = [];
  const names = listFolder(dirname(path)).filter((name) => [name, name.replace('_debug', '')].includes(basename(path)));
  for (const old of names.map((name) => join(dirname(path), name))) {
    const was = isFile(old) && (await otherDsm(old));
    if (!was) continue;
    const to = join(folder, `dsm-${was}`, relative(folder, old));
    const fate = move(old, to) ? 'was moved to' : 'is outdated by';
    const message = `The earlier ${basename(old)}, for DSM ${was}, ${fate} ${relative(dirname(folder), to)}`;
    diagnostics.push(warning('package-moved', message));
  }
  return diagnostics;
}
