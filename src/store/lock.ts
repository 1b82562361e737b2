import { setTimeout as sleep } from 'node:timers/promises';
import { errorCode } from '../diagnostics/diagnostic';

export interface Waiting {
  signal?: AbortSignal;
  /** Called once, if another run holds the lock. */
  onWait?: () => void;
}

const POLL_MS = 100;
const STALE_MS = 10_000;

/** Runs `work` while no other process holds `path`. */
export async function withLock<Result>(path: string, waiting: Waiting, work: () => Promise<Result>): Promise<Result> {
  const { lock } = (await import('proper-lockfile')).default;
  let release: (() => Promise<void>) | undefined;
  for (let attempt = 0; !release; attempt++) {
    waiting.signal?.throwIfAborted();
    try {
      // A lost lock costs only double work, because results appear by rename.
      release = await lock(path, { realpath: false, stale: STALE_MS, update: 2000, onCompromised: () => undefined });
    } catch (thrown) {
      if (errorCode(thrown) !== 'ELOCKED') throw thrown;
      if (attempt === 0) waiting.onWait?.();
      await sleep(POLL_MS);
    }
  }
  try {
    return await work();
  } finally {
    await release().catch(() => undefined);
  }
}
