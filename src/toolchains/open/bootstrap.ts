// Fills an empty store. The host takes Debian's packages from the mirror itself, with one index for all the first parts.
import { createReadStream, statSync } from 'node:fs';
import { DebianArchive, reportFetched } from '../../debian/archive';
import { treeMembers, type TarMember } from '../../archive/tar';
import { privatePath } from '../../plan/contract';
import type { BuildMachine } from '../../runner/build-machine';
import { writeLayer, type Layer } from '../../store/layer';
import { uniqueMark } from '../../store/owner';
import { removeTree } from '../../store/remove';
import type { Store } from '../../store/store';
import { digestOf } from '../../support/digest';
import { remember } from '../../support/memo';
import { allSettled, type PartContext } from '../part';

interface Shared {
  users: number;
  scratch: string;
  archive: Promise<DebianArchive>;
}

const underWay = new WeakMap<Store, Map<string, Shared>>();

/** The parts that one run makes at the same time share it. */
export async function withArchive(
  mirror: string,
  machine: BuildMachine,
  context: PartContext,
  work: (archive: DebianArchive) => Promise<void>,
): Promise<void> {
  const [all, id] = [remember(underWay, context.store, () => new Map<string, Shared>()), `${machine} ${mirror}`];
  const shared = remember(all, id, (): Shared => {
    const scratch = context.store.folder('scratch', uniqueMark());
    return { users: 0, scratch, archive: DebianArchive.open(mirror, machine, scratch, context) };
  });
  shared.users++;
  try {
    await work(await shared.archive);
  } finally {
    if (--shared.users === 0) {
      all.delete(id);
      await removeTree(shared.scratch);
    }
  }
}

export function downloadAll(archive: DebianArchive, names: readonly string[], context: PartContext): Promise<string>[] {
  return names.map(async (name) => reportFetched(await archive.download(name), context));
}

/** Writes a layer that has each package as /.synobuild/debs/NAME.deb. */
export async function debsLayer(
  archive: DebianArchive,
  names: readonly string[],
  folder: string,
  context: PartContext,
): Promise<Layer> {
  const files = await allSettled(downloadAll(archive, names, context));
  context.progress('waiting for the base');
  function* members(): Generator<TarMember> {
    yield* treeMembers([{ path: privatePath('debs') }]);
    for (const [index, file] of files.entries()) {
      const header = { name: privatePath('debs', `${names[index]}.deb`), size: statSync(file).size, mode: 0o644 };
      yield { header, body: createReadStream(file, { highWaterMark: 1 << 20 }) };
    }
  }
  await writeLayer(folder, members());
  return { key: digestOf(uniqueMark()), folder };
}
