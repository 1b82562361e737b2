import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Layer } from '../store/layer';

const INDEX_FILE = 'index.json';
/** As Linux has it. */
const MAX_LINKS_FOLLOWED = 40;

interface Saved {
  folders: [string, number][];
  links: [string, string][];
  programs: string[];
  texts: Record<string, string>;
}

/** What a stack of archives has made of a root so far: enough to place the next one. Paths are relative and real. */
export class RootIndex {
  /** With their modes. */
  readonly folders = new Map<string, number>([['', 0o755]]);
  readonly links = new Map<string, string>();
  /** Files in bin folders. */
  readonly programs = new Set<string>();
  /** The content of the few files that describe a toolkit. */
  readonly texts: Record<string, string> = {};

  static of(layer: Layer | undefined): RootIndex {
    const index = new RootIndex();
    if (!layer) return index;
    const saved = JSON.parse(readFileSync(join(layer.folder, INDEX_FILE), 'utf8')) as Saved;
    for (const [path, mode] of saved.folders) index.folders.set(path, mode);
    for (const [path, target] of saved.links) index.links.set(path, target);
    for (const path of saved.programs) index.programs.add(path);
    Object.assign(index.texts, saved.texts);
    return index;
  }

  save(folder: string): void {
    const { folders, links, programs, texts } = this;
    const saved: Saved = { folders: [...folders], links: [...links], programs: [...programs], texts };
    writeFileSync(join(folder, INDEX_FILE), JSON.stringify(saved));
  }

  /** Follows links as a process inside the root would, so that neither `/` nor `..` leads out of it. */
  resolve(path: string): string {
    const real: string[] = [];
    const ahead = path.split('/').reverse();
    for (let followed = 0, part = ahead.pop(); part !== undefined; part = ahead.pop()) {
      if (part === '..') real.pop();
      if (part === '..' || part === '.' || part === '') continue;
      const target = this.links.get([...real, part].join('/'));
      if (target === undefined) {
        real.push(part);
        continue;
      }
      if (++followed > MAX_LINKS_FOLLOWED) throw new Error(`${path} leads through a loop of links`);
      if (target.startsWith('/')) real.length = 0;
      ahead.push(...target.split('/').reverse());
    }
    return real.join('/');
  }

  hasProgram(path: string): boolean {
    return this.programs.has(this.resolve(path));
  }
}
