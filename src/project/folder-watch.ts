import { watch, type FSWatcher } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';

/** An editor or a checkout writes several files in a row. */
const QUIET_MS = 80;
const LONGEST_BURST_MS = 2000;

/** Tells when something may have changed. Where the system cannot watch, as on a network share, only time tells. */
export class FolderWatch {
  readonly #watchers = new Map<string, FSWatcher>();
  #stirredAt?: number;
  #wake?: () => void;

  /** Watches these folders and no others. Their subfolders must be named too. */
  follow(folders: ReadonlySet<string>): void {
    for (const [folder, watcher] of this.#watchers) {
      if (folders.has(folder)) continue;
      watcher.close();
      this.#watchers.delete(folder);
    }
    for (const folder of folders) {
      if (this.#watchers.has(folder)) continue;
      try {
        const watcher = watch(folder, () => this.stir()).on('error', () => this.stir());
        this.#watchers.set(folder, watcher);
      } catch {
        // It is gone, or the system's watches are used up.
      }
    }
  }

  stir(): void {
    this.#stirredAt = performance.now();
    this.#wake?.();
  }

  /** Returns once it has been stirred and is quiet again, or else after `patienceMs`. */
  async next(patienceMs: number): Promise<void> {
    if (this.#stirredAt === undefined) {
      let timer: NodeJS.Timeout | undefined;
      await new Promise<void>((resolve) => (timer = setTimeout((this.#wake = resolve), patienceMs)));
      clearTimeout(timer);
    }
    const latest = performance.now() + LONGEST_BURST_MS;
    while (performance.now() < Math.min((this.#stirredAt ?? 0) + QUIET_MS, latest)) await sleep(QUIET_MS / 2);
    this.#stirredAt = undefined;
  }

  close(): void {
    this.follow(new Set());
  }
}
