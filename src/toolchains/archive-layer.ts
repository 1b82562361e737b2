import { posix } from 'node:path';
import type { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { readTar, type TarMember } from '../archive/tar';
import type { TarEntry } from '../archive/tar-reader';
import { ancestorsOf } from '../support/file-tree';
import { writeLayer, type Layer } from '../store/layer';
import { RootIndex } from './root-index';

const DESCRIBING_FILES = ['PkgVersion', 'env.mak.template'];
const MAX_DESCRIPTION_SIZE = 1 << 20;
/** A layer holds them as zeros, so a small archive could fill the disk. */
const MAX_HOLES_GIB = 8;
const REPORT_EVERY = 2000;

export interface Unpacking {
  signal: AbortSignal;
  progress(text: string): void;
}

/** The archive is whole, but holds what no root may. */
export class RefusedArchive extends Error {}

class Placer {
  readonly #written = new Set<string>(['']);
  /** The regular files of this layer, which a hard link can name. */
  readonly #files = new Set<string>();

  constructor(private readonly index: RootIndex) {}

  /** Where a member lands: links are followed up to its last part. */
  #placeOf(name: string): string {
    if (name.split('/').includes('..')) throw new RefusedArchive(`its member ${name} leads out of the root`);
    const clean = posix.join('/', name).replace(/\/$/, '');
    return posix.join(this.index.resolve(posix.dirname(clean)), posix.basename(clean)).replace(/^\.$/, '');
  }

  /** A layer holds the folders above each of its members, with the modes that they already have. */
  *#folders(paths: readonly string[], header: Partial<TarMember['header']> = {}): Generator<TarMember> {
    for (const path of paths.filter((folder) => !this.#written.has(folder))) {
      const mode = this.index.folders.get(path) ?? 0o755;
      this.#written.add(path);
      this.#files.delete(path);
      this.index.folders.set(path, mode);
      yield { header: { ...header, name: `${path}/`, type: 'directory', mode } };
    }
  }

  #isFolder(path: string): boolean {
    try {
      return this.index.folders.has(this.index.resolve(path));
    } catch {
      return false;
    }
  }

  async *place({ header, body }: TarEntry): AsyncGenerator<TarMember> {
    const { type, size, mtime } = header;
    const { index } = this;
    if (['character-device', 'block-device', 'fifo'].includes(type)) return;
    const name = this.#placeOf(header.name);
    const mode = header.mode & 0o1777;
    // As with tar -h, a link to a folder stays, and so does a folder where a link or file would go.
    if (name === '' || (type === 'directory' ? index.links.has(name) && this.#isFolder(name) : index.folders.has(name)))
      return;
    yield* this.#folders(ancestorsOf(name));
    const linked = type === 'link' ? this.#placeOf(header.linkname) : '';
    if (linked === name) return;
    const target = type === 'symlink' ? header.linkname : index.links.get(linked);
    index.links.delete(name);
    this.#files.delete(name);

    if (type === 'directory') {
      index.folders.set(name, mode | 0o700);
      this.#written.delete(name);
      yield* this.#folders([name], { mtime });
    } else if (target !== undefined || (type === 'link' && !this.#files.has(linked))) {
      // A hard link cannot reach into another layer, but a symbolic one can.
      index.links.set(name, target ?? `/${linked}`);
      yield { header: { name, type: 'symlink', linkname: target ?? `/${linked}`, mode: 0o777, mtime } };
    } else {
      this.#files.add(name);
      if (/(^|\/)s?bin\/[^/]+$/.test(name)) index.programs.add(name);
      const content =
        type !== 'link' && DESCRIBING_FILES.includes(name) && size < MAX_DESCRIPTION_SIZE && (await buffer(body));
      if (content) index.texts[name] = content.toString();
      if (type === 'link') yield { header: { name, type, linkname: linked, mode, mtime } };
      else yield { header: { name, size, mode, mtime }, body: content || body };
    }
  }
}

/**
 * Streams an archive into a layer that gives what extracting it over `below` would. Members go through linked
 * folders to their real place, device nodes and set-uid bits are dropped, and everything belongs to root.
 */
export function archiveToLayer(
  tar: Readable,
  below: Layer | undefined,
  folder: string,
  unpacking: Unpacking,
): Promise<void> {
  return entriesToLayer(readTar(tar), below, folder, unpacking);
}

export async function entriesToLayer(
  entries: AsyncIterable<TarEntry>,
  below: Layer | undefined,
  folder: string,
  unpacking: Unpacking,
): Promise<void> {
  const index = RootIndex.of(below);
  const placer = new Placer(index);
  async function* members(): AsyncGenerator<TarMember> {
    let [count, bytes, holes] = [0, 0, 0];
    for await (const member of entries) {
      unpacking.signal.throwIfAborted();
      if ((holes += member.holes) > MAX_HOLES_GIB * 2 ** 30)
        throw new RefusedArchive(
          `its sparse files have more than ${MAX_HOLES_GIB} GiB of holes, with ${member.header.name}`,
        );
      yield* placer.place(member);
      bytes += member.header.size;
      if (++count % REPORT_EVERY === 0) unpacking.progress(`unpacked ${count} files, ${Math.round(bytes / 1e6)} MB`);
    }
    if (count === 0) throw new Error('it is empty');
  }
  await writeLayer(folder, members());
  index.save(folder);
}
