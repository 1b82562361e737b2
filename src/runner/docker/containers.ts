import { createReadStream } from 'node:fs';
import { join } from 'node:path';
import { PassThrough, type Readable } from 'node:stream';
import type Docker from 'dockerode';
import { writeTar, type TarMember } from '../../core/tar';
import { LAYER_FILES, readDeletions, type Layer } from '../../store/layer';
import { isOrphan, ownerMark } from '../../store/owner';

export const PLATFORM = 'linux/amd64';
const OWNER_LABEL = 'synobuild.owner';
/** An upload cannot delete, so a link to this stands for a deleted path until enter.sh removes it. */
const TOMBSTONE = '/.synobuild/deleted';

/** Lends a container, which is gone afterwards whatever happens. */
export async function withContainer<Result>(
  docker: Docker,
  settings: Docker.ContainerCreateOptions,
  work: (container: Docker.Container) => Promise<Result>,
): Promise<Result> {
  // Without _query and _body, dockerode also puts every setting into the URL.
  const request = { _query: { platform: PLATFORM }, _body: { ...settings, Labels: { [OWNER_LABEL]: ownerMark() } } };
  const container = await docker.createContainer(request as Docker.ContainerCreateOptions);
  try {
    return await work(container);
  } finally {
    await container.remove({ force: true }).catch(() => undefined);
  }
}

export async function removeOrphans(docker: Docker): Promise<void> {
  for (const { Id, Labels } of await docker.listContainers({ all: true, filters: { label: [OWNER_LABEL] } })) {
    if (!isOrphan(Labels[OWNER_LABEL] ?? '')) continue;
    await docker
      .getContainer(Id)
      .remove({ force: true })
      .catch(() => undefined);
  }
}

async function upload(container: Docker.Container, tar: Readable, signal: AbortSignal): Promise<void> {
  try {
    await container.putArchive(tar, { path: '/', abortSignal: signal });
  } finally {
    tar.destroy();
  }
}

export async function uploadMembers(
  container: Docker.Container,
  members: readonly TarMember[],
  signal: AbortSignal,
): Promise<void> {
  const tar = new PassThrough();
  await Promise.all([upload(container, tar, signal), writeTar(members, tar)]);
}

/** Returns the paths that now hold a tombstone. */
export async function uploadLayer(container: Docker.Container, layer: Layer, signal: AbortSignal): Promise<string[]> {
  const deleted = readDeletions(layer).map((path) => Buffer.from(path, 'latin1').toString());
  if (deleted.length > 0) {
    const tombstones = deleted.map((name): TarMember => ({ header: { name, type: 'symlink', linkname: TOMBSTONE } }));
    await uploadMembers(container, tombstones, signal);
  }
  await upload(container, createReadStream(join(layer.folder, LAYER_FILES)), signal);
  return deleted;
}
