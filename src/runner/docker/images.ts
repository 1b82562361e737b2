import { createWriteStream } from 'node:fs';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import type Docker from 'dockerode';
import { treeMembers } from '../../archive/tar';
import { messageOf } from '../../diagnostics/diagnostic';
import { digestOf } from '../../support/digest';
import { remember } from '../../support/memo';
import { readLayer, type Layer } from '../../store/layer';
import { DOCKER_HUB } from '../../store/registry/address';
import type { Store } from '../../store/store';
import { buildMachine, type BuildMachine } from '../build-machine';
import { CONFLICT, NOT_FOUND, tolerating } from './answers';
import { authConfig } from './auth-config';
import { TAR_END, uploadLayer, uploadMembers, withContainer } from './containers';
import { ENTER, runnerFiles } from './job-files';
import { followProgress } from './streams';

const REPOSITORY = 'synobuild-environment';
/** The keys of the layers in an image. */
const LAYERS_LABEL = 'synobuild.layers';
/** Stands among those keys for the list of the image's files. */
const LISTING = 'listing-1';

interface Naming {
  tag: string;
  changes: string;
}

async function commit(container: Docker.Container, { tag, changes }: Naming, abortSignal: AbortSignal): Promise<void> {
  // The image would inherit the owner's label, and other people's containers of it would be swept.
  await container.commit({ repo: REPOSITORY, tag, abortSignal, changes: `${changes} synobuild.owner=""` });
}

function layersOf(image: Docker.ImageInfo): string[] {
  return image.Labels[LAYERS_LABEL]?.split(',') ?? [];
}

/** The engine does not look up what "docker login" stored. */
async function loginFor(image: string): Promise<Docker.AuthConfig> {
  const { dockerAccess } = await import('../../store/registry/credentials');
  const host = /^([^/]*[.:][^/]*|localhost)\//.exec(image)?.[1] ?? DOCKER_HUB;
  return authConfig(host, dockerAccess(host, image.replace(`${host}/`, '').replace(/[:@].*/, '')));
}

/** One image for each stack of environment layers. Stacks that start alike share the engine's storage. */
export class Images {
  readonly #ready = new Map<string, Promise<string>>();

  constructor(
    private readonly docker: Docker,
    private readonly store: Store,
  ) {}

  of(layers: readonly Layer[], signal: AbortSignal): Promise<string> {
    const keys = layers.map(({ key }) => key);
    return this.#once(keys, signal, (naming) => this.#make(layers, naming, signal));
  }

  /** The same with a list of its files, without which enter.sh would walk all of them before each step. */
  listed(layers: readonly Layer[], abortSignal: AbortSignal): Promise<string> {
    return this.#once([...layers.map(({ key }) => key), LISTING], abortSignal, async (naming) => {
      const Image = await this.of(layers, abortSignal);
      const settings = { Image, Cmd: [...ENTER, 'listing', '0', ''], HostConfig: { NetworkMode: 'none' } };
      await withContainer(this.docker, { ...settings, StopSignal: 'SIGKILL' }, async (container) => {
        await uploadMembers(container, treeMembers(runnerFiles()), abortSignal);
        // If the root's programs do not run, the job will say so.
        await container
          .start()
          .then(() => container.wait({ abortSignal }))
          .catch(() => abortSignal.throwIfAborted());
        await commit(container, naming, abortSignal);
      });
    });
  }

  #once(keys: readonly string[], signal: AbortSignal, make: (naming: Naming) => Promise<void>): Promise<string> {
    const tag = digestOf(keys).slice(0, 32);
    const changes = `LABEL ${LAYERS_LABEL}=${keys.join(',') || '""'}`;
    const name = `${REPOSITORY}:${tag}`;
    const ready = remember(this.#ready, tag, async () => {
      if (await this.#exists(name)) return name;
      await this.store.withLock(`image-${tag}`, { signal }, async () => {
        if (!(await this.#exists(name))) await make({ tag, changes });
      });
      return name;
    });
    // So that another attempt can succeed.
    ready.catch(() => this.#ready.delete(tag));
    return ready;
  }

  async #exists(name: string): Promise<boolean> {
    return (await tolerating(this.docker.getImage(name).inspect(), NOT_FOUND)) !== undefined;
  }

  async #make(layers: readonly Layer[], { tag, changes }: Naming, abortSignal: AbortSignal): Promise<void> {
    const top = layers.at(-1);
    // Podman's import knows no tag of its own.
    const options = { repo: `${REPOSITORY}:${tag}`, changes, abortSignal, platform: `linux/${buildMachine()}` };
    const importing = async (tar: Readable): Promise<void> =>
      followProgress(await this.docker.importImage(tar, { ...options }));
    if (!top) return importing(Readable.from([TAR_END]));
    if (layers.length === 1) {
      try {
        return await importing(readLayer(top));
      } catch (thrown) {
        // An import refuses a tar that names a path twice. An upload, which is slower, takes the last.
        if (!messageOf(thrown).includes('duplicates of file paths')) throw thrown;
      }
    }
    const Image = await this.of(layers.slice(0, -1), abortSignal);
    await withContainer(this.docker, { Image, Cmd: ['true'] }, async (container) => {
      await uploadLayer(container, top, abortSignal);
      await commit(container, { tag, changes }, abortSignal);
    });
  }

  #list(): Promise<Docker.ImageInfo[]> {
    return this.docker.listImages({ filters: { label: [LAYERS_LABEL] } });
  }

  /** An image's size includes that of the one that it rests on, which counts once. */
  async size(): Promise<number> {
    const sizes = new Map((await this.#list()).map((image) => [layersOf(image).join(), image.Size]));
    const below = (stack: string): number => sizes.get(stack.split(',').slice(0, -1).join()) ?? 0;
    return [...sizes].reduce((sum, [stack, size]) => sum + size - below(stack), 0);
  }

  async forget(keys: readonly string[]): Promise<void> {
    const images = await this.#list();
    // The engine keeps an image while another rests on it.
    for (const image of images.sort((a, b) => layersOf(b).length - layersOf(a).length)) {
      if (layersOf(image).some((key) => keys.includes(key)))
        await tolerating(this.docker.getImage(image.Id).remove({ force: true }), NOT_FOUND, CONFLICT);
    }
  }

  async export(name: string, machine: BuildMachine, tar: string, signal: AbortSignal): Promise<void> {
    const platform = `linux/${machine}`;
    const local = await tolerating(this.docker.getImage(name).inspect(), NOT_FOUND);
    let isPulled = false;
    try {
      if (local?.Architecture !== machine) {
        const options = { platform, authconfig: await loginFor(name), abortSignal: signal };
        await followProgress(await this.docker.pull(name, options));
        isPulled = true;
      }
    } catch (thrown) {
      // Docker 20.10 gives an imported root its host's CPU, whatever it holds.
      if (!local) throw thrown;
    }
    const settings = { Image: name, Cmd: ['true'], ...(isPulled && { platform }) };
    await withContainer(this.docker, settings, async (container) => {
      await pipeline(await container.export(), createWriteStream(tar), { signal });
    });
  }
}
