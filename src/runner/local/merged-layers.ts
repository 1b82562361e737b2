import { chmodSync, lstatSync, mkdirSync, readdirSync, renameSync, utimesSync, type Stats } from 'node:fs';
import { dirname, join } from 'node:path';
import { ancestorsOf } from '../../support/file-tree';
import { groupBy } from '../../support/order';
import type { Layer } from '../../store/layer';
import { digestOf } from '../../support/digest';
import { pathOf } from './deletions';

/** Several layers that are unpacked into one folder, as an overlay can stack only so many. */
export interface Merged {
  key: string;
  members: Layer[];
}

/** Each takes a second folder if it deletes something. */
const FOLDERS_OF_A_LAYER = 2;

/** Layers' own keys say where a group ends, so that steps with nearly the same layers have the same groups. */
function grouped(layers: readonly Layer[], usualSize: number, withRest: boolean): (Layer | Merged)[] {
  const merge = (members: Layer[]): Merged => ({ key: digestOf(['merged', members.map(({ key }) => key)]), members });
  // Sources come first and results after them, and both lists grow from step to step.
  return [...groupBy(layers, ({ folder }) => dirname(folder)).values()].flatMap((run) => {
    const groups: Merged[] = [];
    let rest: Layer[] = [];
    for (const layer of run) {
      rest.push(layer);
      if (parseInt(digestOf(layer.key).slice(0, 6), 16) % usualSize > 0 && rest.length < 2 * usualSize) continue;
      groups.push(merge(rest));
      rest = [];
    }
    return [...groups, ...(withRest && rest.length > 1 ? [merge(rest)] : rest)];
  });
}

/** The same stack in at most `room` folders. */
export function fewerLayers(layers: readonly Layer[], room: number): readonly (Layer | Merged)[] {
  let stack: readonly (Layer | Merged)[] = layers;
  for (let size = 32; stack.length * FOLDERS_OF_A_LAYER > room && size < 2 ** 20; size *= 2) {
    stack = grouped(layers, size, false);
    if (stack.length * FOLDERS_OF_A_LAYER > room) stack = grouped(layers, size, true);
  }
  return stack;
}

/** Lays unpacked layers over each other by moving their files. No link is followed, and nothing is copied. */
export class TreeMerger {
  readonly #deleted = new Set<string>();
  /** The modes of the folders that their owner may not write to, which they get back at the end. */
  readonly #modes = new Map<string, number>();
  #discarded = 0;

  constructor(
    private readonly tree: string,
    private readonly scratch: string,
  ) {}

  add(files: string, deletions: readonly string[]): void {
    for (const path of deletions) {
      this.#deleted.add(path);
      if (ancestorsOf(path).every((folder) => this.#stat(folder)?.isDirectory())) this.#discard(path);
    }
    this.#moveContent(files, '');
  }

  /** Returns what the merged layer deletes from those below it. */
  finish(): string[] {
    for (const [path, mode] of [...this.#modes].sort(([a], [b]) => b.length - a.length))
      if ([...ancestorsOf(path), path].every((folder) => this.#stat(folder)?.isDirectory()))
        chmodSync(pathOf(this.tree, path), mode);
    return [...this.#deleted].filter((path) => !ancestorsOf(path).some((folder) => this.#deleted.has(folder)));
  }

  #stat(path: string): Stats | undefined {
    return lstatSync(pathOf(this.tree, path), { throwIfNoEntry: false });
  }

  #discard(path: string): void {
    if (this.#stat(path)) renameSync(pathOf(this.tree, path), join(this.scratch, `discarded-${this.#discarded++}`));
  }

  #moveContent(files: string, folder: string): void {
    for (const name of readdirSync(pathOf(files, folder), 'latin1')) {
      const path = folder + name;
      const [incoming, present] = [lstatSync(pathOf(files, path)), this.#stat(path)];
      if (!incoming.isDirectory() || !present?.isDirectory()) this.#discard(path);
      if (!incoming.isDirectory()) {
        renameSync(pathOf(files, path), pathOf(this.tree, path));
        continue;
      }
      // A folder that takes the place of a file hides the folders below that.
      if (present && !present.isDirectory()) this.#deleted.add(path);
      if (!present?.isDirectory()) mkdirSync(pathOf(this.tree, path));
      for (const root of [files, this.tree]) chmodSync(pathOf(root, path), incoming.mode | 0o700);
      if ((incoming.mode & 0o700) === 0o700) this.#modes.delete(path);
      else this.#modes.set(path, incoming.mode);
      this.#moveContent(files, `${path}/`);
      utimesSync(pathOf(this.tree, path), incoming.atime, incoming.mtime);
    }
  }
}
