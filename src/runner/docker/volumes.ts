import { existsSync } from 'node:fs';
import type Docker from 'dockerode';
import { CACHE_FOLDER, privatePath } from '../../plan/contract';
import { digestOf } from '../../support/digest';
import type { TarMember } from '../../archive/tar';
import { readJson, type Store } from '../../store/store';
import { MAX_CPUS } from '../runner';
import { CONFLICT, NOT_FOUND, tolerating } from './answers';
import { uploadMembers, withContainer } from './containers';

/** When each engine's volume of the CPU pool was made, noted once it is filled. */
const FILLED_POOLS = 'cpu-pools.json';
/** Raise it when the pool gains a member, so that engines' volumes are filled again. */
const POOL_LAYOUT = 2;

export function hasUsedEngine(store: Store): boolean {
  return existsSync(store.path(FILLED_POOLS));
}

function poolMembers(): TarMember[] {
  const pool = privatePath('cpus');
  const locks = Array.from({ length: MAX_CPUS }, (_, cpu) => ({ header: { name: `${pool}/${cpu}`, mode: 0o644 } }));
  const pipe = (name: string): TarMember => ({ header: { name: `${pool}/${name}`, type: 'fifo', mode: 0o666 } });
  return [...locks, pipe('free'), pipe('spare')];
}

/** What one store keeps in an engine from job to job: a volume for each compiler cache, and the CPU pool. */
export class Volumes {
  readonly #cachePrefix: string;
  readonly #pool: string;
  #filling?: Promise<void>;

  constructor(
    private readonly docker: Docker,
    private readonly store: Store,
  ) {
    const id = digestOf(store.root).slice(0, 12);
    this.#cachePrefix = `synobuild-cache-${id}-`;
    this.#pool = `synobuild-cpus-${id}`;
  }

  /** The mounts of a job with this compiler cache. `image` is any that the engine has. */
  async mounts(cache: string, image: string, signal: AbortSignal): Promise<Docker.MountSettings[]> {
    this.#filling ??= this.#fillPool(image, signal).catch((thrown: unknown) => {
      this.#filling = undefined;
      throw thrown;
    });
    await this.#filling;
    return [
      { Type: 'volume', Source: this.#cachePrefix + cache, Target: `/${CACHE_FOLDER}` },
      { ...this.#poolMount(), ReadOnly: true },
    ];
  }

  /** The bytes of each compiler cache, by its key. The engine has to walk them, which can take seconds. */
  async cacheSizes(): Promise<Map<string, number>> {
    const { Volumes: volumes } = (await this.docker.df()) as { Volumes?: Docker.VolumeInspectInfo[] | null };
    return new Map(
      (volumes ?? [])
        .filter(({ Name }) => Name.startsWith(this.#cachePrefix))
        .map(({ Name, UsageData }) => [Name.slice(this.#cachePrefix.length), Math.max(UsageData?.Size ?? 0, 0)]),
    );
  }

  async forget(caches: readonly string[]): Promise<void> {
    const { Volumes: volumes } = (await this.docker.listVolumes()) as { Volumes: Docker.VolumeInspectInfo[] | null };
    const names = new Set(caches.map((cache) => this.#cachePrefix + cache));
    for (const { Name } of volumes ?? []) {
      // Another run may just have removed it, or begun to use it.
      if (names.has(Name)) await tolerating(this.docker.getVolume(Name).remove(), NOT_FOUND, CONFLICT);
    }
  }

  #poolMount(): Docker.MountSettings {
    return { Type: 'volume', Source: this.#pool, Target: `/${privatePath('cpus')}` };
  }

  async #poolStamp(): Promise<string> {
    const volume = await tolerating(this.docker.getVolume(this.#pool).inspect(), NOT_FOUND);
    const made = (volume as { CreatedAt?: string } | undefined)?.CreatedAt;
    return made ? `${made} ${POOL_LAYOUT}` : '';
  }

  /** Through a container that is never started, because no script may write there. */
  async #fillPool(image: string, signal: AbortSignal): Promise<void> {
    const filled = (): string[] => (readJson(this.store.path(FILLED_POOLS)) as string[] | undefined) ?? [];
    if (filled().includes(await this.#poolStamp())) return;
    await this.store.withLock('cpu-pool', { signal }, async () => {
      if (filled().includes(await this.#poolStamp())) return;
      const settings = { Image: image, Cmd: ['true'], HostConfig: { Mounts: [this.#poolMount()] } };
      await withContainer(this.docker, settings, (container) => uploadMembers(container, poolMembers(), signal));
      this.store.writeJson([FILLED_POOLS], [...filled(), await this.#poolStamp()].filter(Boolean).slice(-20));
    });
  }
}
