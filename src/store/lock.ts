import { rmSync, writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { errorCode } from '../diagnostics/diagnostic';
import { readIfThere } from '../support/files';
import { isOrphan, ownerMark } from './owner';

export interface Waiting {
  signal?: AbortSignal;
  /** Called once, if another run holds the lock. */
  onWait?: () => void;
}

const POLL_MS = 100;
/** For a holder on another machine or in another container, of which only its silence tells. */
const STALE_MS = 10_000;

/** Whether the holder had died, and its lock is now free. */
function breakIfOrphaned(path: string): boolean {
  if (!isOrphan(readIfThere(`${path}.holder`))) return false;
  rmSync(`${path}.holder`, { force: true });
  rmSync(`${path}.lock`, { recursive: true, force: true });
  return true;
}

/** Runs `work` while no other process holds `path`. */
export async function withLock<Result>(path: string, waiting: Waiting, work: () => Promise<Result>): Promise<Result> {
  const { lock } = (await import('proper-lockfile')).default;
  let release: (() => Promise<void>) | undefined;
  let hasWaited = false;
  while (!release) {
    waiting.signal?.throwIfAborted();
    try {
      // A lost lock costs only double work, because results appear by rename.
      release = await lock(path, { realpath: false, stale: STALE_MS, update: 2000, onCompromised: () => undefined });
    } catch (thrown) {
      if (errorCode(thrown) !== 'ELOCKED') throw thrown;
      if (breakIfOrphaned(path)) continue;
      if (!hasWaited) waiting.onWait?.();
      hasWaited = true;
      await sleep(POLL_MS);
    }
  }
  try {
    writeFileSync(`${path}.holder`, ownerMark());
    return await work();
  } finally {
    rmSync(`${path}.holder`, { force: true });
    await release().catch(() => undefined);
  }
}
