import { createReadStream, createWriteStream, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { assetPath } from '../support/assets';
import { machineFault } from '../diagnostics/diagnostic';
import { digestOfFile } from '../support/digest';
import { runProcess } from '../support/process';
import { treeMembers, writeTar, type TarMember } from '../archive/tar';
import { ancestorsOf } from '../support/file-tree';
import { imageName } from '../store/registry/address';
import { pushCompressed } from '../store/registry/entries';
import { IMAGE_TYPES } from '../store/registry/manifest';
import type { Registry } from '../store/registry/registry';
import type { Store } from '../store/store';

const HOME = 'opt/synobuild';
export const JOB_COMMAND = ['/usr/bin/node', `/${HOME}/bin/synobuild`, 'swarm-job'];

/** Paths in the image, each with the file of this machine that goes there. */
async function imageFiles(): Promise<[string, string][]> {
  if (process.platform !== 'linux' || process.arch !== 'x64') {
    const hint = 'Start it on a manager of the swarm.';
    throw machineFault('swarm', "Jobs run this machine's Node, so --swarm needs Linux on x86-64", { hint });
  }
  let listing = '';
  await runProcess('ldd', [process.execPath], { onOutput: (chunk) => void (listing += chunk.toString()) });
  const libraries = listing.match(/\/\S+(?= \(0x)/g) ?? [];
  const shipped = ['bin', 'dist', 'docker'].flatMap((folder) =>
    readdirSync(assetPath(folder), { recursive: true, encoding: 'utf8' }).map((path) => `${folder}/${path}`),
  );
  const own = [...shipped.sort(), 'package.json'].filter((path) => statSync(assetPath(path)).isFile());
  return [
    ['usr/bin/node', process.execPath],
    ...libraries.map((path): [string, string] => [path.slice(1), path]),
    ...own.map((path): [string, string] => [`${HOME}/${path}`, assetPath(path)]),
  ];
}

/** Pushes an image of this very synobuild and Node, and returns its name. The engine of a node does all else. */
export function pushJobImage(registry: Registry, store: Store): Promise<string> {
  return store.withScratch(async (scratch) => {
    const [files, tar] = [await imageFiles(), join(scratch, 'image.tar')];
    function* members(): Generator<TarMember> {
      yield* treeMembers(['tmp', ...files.flatMap(([path]) => ancestorsOf(path))].map((path) => ({ path })));
      for (const [name, file] of files)
        yield { header: { name, size: statSync(file).size, mode: 0o755 }, body: createReadStream(file) };
    }
    await writeTar(members(), createWriteStream(tar));
    const digest = (await digestOfFile(tar)).toString('hex');
    const tag = `job-${digest.slice(0, 32)}`;
    if (!(await registry.hasManifest(tag))) {
      const rootfs = { type: 'layers', diff_ids: [`sha256:${digest}`] };
      const description = JSON.stringify({ architecture: 'amd64', os: 'linux', config: {}, rootfs });
      const config = await registry.putBytes(IMAGE_TYPES.config, Buffer.from(description));
      const layer = await pushCompressed(registry, store, createReadStream(tar), IMAGE_TYPES.layer);
      await registry.putManifest(tag, { config, layers: [layer] });
    }
    return imageName(registry.address, tag);
  });
}
