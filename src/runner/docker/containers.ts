import { PassThrough, type Readable } from 'node:stream';
import type Docker from 'dockerode';
import { writeTar, type TarMember } from '../../archive/tar';
import { nameOfBytes } from '../../archive/tar-names';
import { privatePath } from '../../plan/contract';
import { readDeletions, readLayer, type Layer } from '../../store/layer';
import { isOrphan, ownerMark } from '../../store/owner';

const OWNER_LABEL = 'synobuild.owner';
/** An upload cannot delete, so a link to this stands for a deleted path until enter.sh removes it. */
const TOMBSTONE = `/${privatePath('deleted')}`;
/** Named volumes stay. An image's own would be left behind. */
const REMOVAL = { force: true, v: true };
export const TAR_END = Buffer.alloc(1024);

export function createContainer(docker: Docker, options: Docker.ContainerCreateOptions): Promise<Docker.Container> {
  const { platform, ...settings } = options;
  // Without _query and _body, dockerode also puts every setting into the URL.
  // Our own images name no platform, as Docker 20.10 gives an import that of its host, and would then not find it.
  const _body = { ...settings, Labels: { [OWNER_LABEL]: ownerMark() } };
  const request = { _query: platform ? { platform } : {}, _body };
  return docker.createContainer(request as Docker.ContainerCreateOptions);
}

/** One that stays is swept by a later run. */
export async function removeContainer(container: Docker.Container): Promise<void> {
  await container.remove(REMOVAL).catch(() => undefined);
}

/** Lends a container, which is gone afterwards whatever happens. */
export async function withContainer<Result>(
  docker: Docker,
  settings: Docker.ContainerCreateOptions,
  work: (container: Docker.Container) => Promise<Result>,
): Promise<Result> {
  const container = await createContainer(docker, settings);
  return work(container).finally(() => removeContainer(container));
}

export async function removeOrphans(docker: Docker): Promise<void> {
  for (const { Id, Labels } of await docker.listContainers({ all: true, filters: { label: [OWNER_LABEL] } })) {
    if (isOrphan(Labels[OWNER_LABEL] ?? '')) await removeContainer(docker.getContainer(Id));
  }
}

export async function upload(container: Docker.Container, tar: Readable, signal: AbortSignal): Promise<void> {
  // dockerode does not listen for a failure to read.
  const unreadable = new Promise<never>((_, reject) => tar.on('error', reject));
  try {
    await Promise.race([container.putArchive(tar, { path: '/', abortSignal: signal }), unreadable]);
  } finally {
    tar.destroy();
  }
}

export async function uploadMembers(
  container: Docker.Container,
  files: TarMember[],
  signal: AbortSignal,
): Promise<void> {
  const tar = new PassThrough();
  await Promise.all([upload(container, tar, signal), writeTar(files, tar)]);
}

/** Returns the paths that now hold a tombstone. */
export async function uploadLayer(container: Docker.Container, layer: Layer, signal: AbortSignal): Promise<string[]> {
  const deleted = readDeletions(layer).map((path) => nameOfBytes(Buffer.from(path, 'latin1')));
  if (deleted.length > 0) {
    const tombstones = deleted.map((name): TarMember => ({ header: { name, type: 'symlink', linkname: TOMBSTONE } }));
    await uploadMembers(container, tombstones, signal);
  }
  await upload(container, readLayer(layer), signal);
  return deleted;
}
