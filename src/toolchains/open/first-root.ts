import { createReadStream, statSync } from 'node:fs';
import { join, posix } from 'node:path';
import { PassThrough } from 'node:stream';
import { treeMembers, writeTar, type TarMember } from '../../archive/tar';
import { DebianArchive } from '../../debian/archive';
import { filesOfDeb } from '../../debian/deb';
import { BASE } from '../../debian/releases';
import { machineFault } from '../../diagnostics/diagnostic';
import { BUILD_MACHINES, type BuildMachine } from '../../runner/build-machine';
import type { Runner } from '../../runner/runner';
import { readLayerFile } from '../../store/layer';
import { archiveToLayer } from '../archive-layer';
import type { PartContext } from '../part';

const IMAGE = BASE.image;
const DOWNLOADS_AT_ONCE = 6;
/** The last two stand for an awk, and for a /usr that needs no merging. */
const BESIDE_ESSENTIAL = ['apt', 'mawk', 'usr-is-merged'];

async function* membersOf(debs: readonly string[]): AsyncGenerator<TarMember> {
  const merged = ['bin', 'sbin', 'lib', 'lib64'].flatMap((name) => [
    { path: `usr/${name}` },
    { path: name, link: `usr/${name}` },
  ]);
  yield* treeMembers(merged);
  for (const deb of debs) {
    for await (const { header, body } of filesOfDeb(deb))
      yield { header, body: header.type === 'file' ? body : undefined };
    const name = posix.join('first-packages', posix.basename(deb.replaceAll('\\', '/')));
    yield { header: { name, size: statSync(deb).size, mode: 0o644 }, body: createReadStream(deb) };
  }
}

/** Writes a layer in which dpkg and apt can run: their packages' files, and the packages themselves to install. */
export function rootFromMirror(
  mirror: string,
  machine: BuildMachine,
  folder: string,
  context: PartContext,
): Promise<void> {
  return context.store.withScratch(async (scratch) => {
    const archive = await DebianArchive.open(mirror, machine, scratch, context);
    const queue = new (await import('p-queue')).default({ concurrency: DOWNLOADS_AT_ONCE });
    const names = archive.withDependencies([...archive.essential(), ...BESIDE_ESSENTIAL]);
    const debs = await Promise.all(names.map((name) => queue.add(() => archive.download(name)))).finally(() => {
      queue.clear();
      return queue.onIdle();
    });
    const tar = new PassThrough();
    await Promise.all([writeTar(membersOf(debs), tar), archiveToLayer(tar, undefined, folder, context)]);
  });
}

/** Writes Debian's own image as a layer. No builder is used, as Docker's classic one mishandles a foreign platform. */
export function rootFromImage(
  pull: NonNullable<Runner['exportImage']>,
  machine: BuildMachine,
  folder: string,
  context: PartContext,
): Promise<void> {
  return context.store.withScratch(async (scratch) => {
    context.progress(`taking ${IMAGE} from the engine`);
    await pull(IMAGE, join(scratch, 'root.tar'), context.signal, machine);
    await archiveToLayer(createReadStream(join(scratch, 'root.tar')), undefined, folder, context);
    const bash = await readLayerFile({ key: '', folder }, 'usr/bin/bash');
    const { name, elfMachine } = BUILD_MACHINES[machine];
    if (bash?.[18] === elfMachine) return;
    const hint = `Run: docker pull --platform linux/${machine} ${IMAGE}`;
    throw machineFault('deploy-base', `The engine's ${IMAGE} is not a ${BASE.title} for ${name}`, { hint });
  });
}
