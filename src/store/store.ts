import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { errorCode, machineFault, namingFullDisk } from '../diagnostics/diagnostic';
import { jsonPieces, writeJsonPieces } from '../support/json-pieces';
import { withLock, type Waiting } from './lock';
import { checkEntry, describeEntry, MANIFEST, type Manifest } from './manifest';
import { isOrphan, ownerMark, uniqueMark } from './owner';
import { removeIfSmall, removeTree } from './remove';

export const STORE_FORMAT = 1;
export const STORE_FULL =
  'Free some disk space, or set SYNOBUILD_HOME to a folder on a larger disk. "synobuild cache info" shows what the store holds.';

/** `parts` make up environments, `sources` are snapshots, and `steps` are results. */
export type Area = 'parts' | 'sources' | 'steps';

/** A folder that appears whole, under a digest of what it was made from. */
export interface Entry<Facts = unknown> {
  key: string;
  folder: string;
  /** The names of the files that it was made with. */
  files: string[];
  facts: Facts;
}

/** What pruning weighs: an entry, or a project's compiler cache. */
export interface StoredEntry {
  area: Area | 'cache';
  key: string;
  bytes: number;
  usedAt: number;
}

function entryOf<Facts>(key: string, folder: string, { sizes, facts }: Manifest<Facts>): Entry<Facts> {
  return { key, folder, files: Object.keys(sizes), facts };
}

export function defaultStoreFolder(env: NodeJS.ProcessEnv = process.env): string {
  if (env.SYNOBUILD_HOME) return resolve(env.SYNOBUILD_HOME);
  if (env.XDG_CACHE_HOME) return join(env.XDG_CACHE_HOME, 'synobuild');
  if (process.platform === 'darwin') return join(homedir(), 'Library', 'Caches', 'synobuild');
  return join(env.LOCALAPPDATA ?? join(homedir(), '.cache'), 'synobuild');
}

/** Nothing, for a file that is missing or damaged. */
export function readJson(path: string): unknown {
  try {
    return JSON.parse(readFileSync(path, 'utf8'));
  } catch (thrown) {
    if (thrown instanceof SyntaxError || ['ENOENT', 'ENOTDIR'].includes(errorCode(thrown) ?? '')) return undefined;
    throw thrown;
  }
}

export function listFolder(path: string): string[] {
  return existsSync(path) ? readdirSync(path) : [];
}

/** Everything that synobuild keeps. Opening it writes nothing. */
export class Store {
  #prepared = false;

  constructor(readonly root: string) {
    const { format = STORE_FORMAT } = (readJson(this.path('format.json')) ?? {}) as { format?: number };
    if (format > STORE_FORMAT) {
      const hint = 'Upgrade synobuild, or set SYNOBUILD_HOME to another folder.';
      const message = `The store ${root} has format ${format}, and this release knows ${STORE_FORMAT}`;
      throw machineFault('store-format', message, { hint });
    }
  }

  path(...parts: string[]): string {
    return join(this.root, ...parts);
  }

  /** A folder of the store, made if need be. */
  folder(...parts: string[]): string {
    if (!this.#prepared) {
      mkdirSync(dirname(this.root), { recursive: true });
      // Layers hold whatever scripts wrote, set-uid programs too, so other users stay out.
      mkdirSync(this.root, { recursive: true, mode: 0o700 });
      this.#prepared = true;
      if (!existsSync(this.path('format.json'))) this.writeJson(['format.json'], { format: STORE_FORMAT });
    }
    mkdirSync(this.path(...parts), { recursive: true, mode: 0o700 });
    return this.path(...parts);
  }

  writeJson(parts: readonly string[], value: unknown): void {
    const draft = join(this.folder('scratch'), `${uniqueMark()}-draft.json`);
    if (Array.isArray(value)) writeJsonPieces(draft, '[]', jsonPieces(value, JSON.stringify));
    else writeFileSync(draft, `${JSON.stringify(value)}\n`);
    this.folder(...parts.slice(0, -1));
    renameSync(draft, this.path(...parts));
  }

  /** Lends an empty folder on the store's file system. */
  async withScratch<Result>(work: (folder: string) => Promise<Result>): Promise<Result> {
    const folder = mkdtempSync(join(this.folder('scratch'), `${ownerMark()}-`));
    try {
      return await work(folder);
    } catch (thrown) {
      throw namingFullDisk(thrown, this.root, STORE_FULL);
    } finally {
      if (!removeIfSmall(folder)) await removeTree(folder);
    }
  }

  withLock<Result>(name: string, waiting: Waiting, work: () => Promise<Result>): Promise<Result> {
    return withLock(join(this.folder('locks'), name), waiting, work);
  }

  /** An entry with a missing or changed file counts as absent. */
  find<Facts>(area: Area, key: string): Entry<Facts> | undefined {
    const folder = this.path(area, key);
    const manifest = readJson(join(folder, MANIFEST)) as Manifest<Facts> | undefined;
    if (!manifest?.sizes) return undefined;
    const state = checkEntry(folder, manifest);
    if (state === 'redated') this.writeJson([area, key, MANIFEST], manifest);
    return state === 'damaged' ? undefined : entryOf(key, folder, manifest);
  }

  /** What an entry says of itself, whether or not its files are sound. */
  factsOf<Facts>(area: Area, key: string): Facts | undefined {
    return (readJson(join(this.path(area, key), MANIFEST)) as Manifest<Facts> | undefined)?.facts;
  }

  /** The entry, for which `make` fills a folder with files unless this or another run has done so. */
  async obtain<Facts>(
    area: Area,
    key: string,
    options: Waiting & { accept?: (entry: Entry<Facts>) => boolean },
    make: (folder: string) => Promise<Facts>,
  ): Promise<Entry<Facts>> {
    const usable = (): Entry<Facts> | undefined => {
      const entry = this.find<Facts>(area, key);
      return entry && (options.accept?.(entry) ?? true) ? entry : undefined;
    };
    const create = async (scratch: string): Promise<Entry<Facts>> => {
      const draft = join(scratch, 'new');
      mkdirSync(draft);
      const manifest = await describeEntry(draft, await make(draft));
      writeFileSync(join(draft, MANIFEST), JSON.stringify(manifest));
      const folder = join(this.folder(area), key);
      if (existsSync(folder)) renameSync(folder, join(scratch, 'old'));
      renameSync(draft, folder);
      return entryOf(key, folder, manifest);
    };
    return usable() ?? this.withLock(key, options, async () => usable() ?? this.withScratch(create));
  }

  /** Takes the entry away at once, then frees its space. */
  async remove(area: Area, key: string): Promise<void> {
    const folder = this.path(area, key);
    if (!existsSync(folder)) return;
    await this.withScratch((scratch) => Promise.resolve(renameSync(folder, join(scratch, 'old'))));
  }

  /** Removes what runs that were killed have left. */
  async sweep(): Promise<void> {
    for (const name of listFolder(this.path('scratch')).filter(isOrphan)) {
      await removeTree(this.path('scratch', name)).catch(() => undefined);
    }
  }
}
