import { setTimeout as sleep } from 'node:timers/promises';
import { anySignal } from '../support/signals';
import { LimitExceeded, type Limits } from './runner';

const PAUSE_MS = 100;
/** Measuring a large tree takes time, of which a job should not lose more than this share. */
const SHARE = 0.1;

/** Each gives the bytes in use now. */
export type Gauges = Partial<Record<keyof Limits, () => Promise<number> | number>>;

/** Runs `work` with a signal that ends it once a gauge is over its limit. */
export async function withinLimits<Result>(
  { limits = {}, signal }: { limits?: Limits; signal: AbortSignal },
  gauges: Gauges,
  work: (signal: AbortSignal) => Promise<Result>,
): Promise<Result> {
  const [exceeded, done] = [new AbortController(), new AbortController()];
  const watch = async (kind: keyof Limits): Promise<void> => {
    const [limit, gauge] = [limits[kind], gauges[kind]];
    while (limit && gauge && !done.signal.aborted) {
      const started = performance.now();
      // The job may have ended meanwhile.
      const used = await Promise.resolve()
        .then(gauge)
        .catch(() => 0);
      if (used > limit) return exceeded.abort(new LimitExceeded(kind));
      await sleep(Math.max(PAUSE_MS, (performance.now() - started) / SHARE), 0, { signal: done.signal }).catch(() => 0);
    }
  };
  const watching = [watch('memory'), watch('disk')];
  try {
    return await work(anySignal(signal, exceeded.signal));
  } catch (thrown) {
    exceeded.signal.throwIfAborted();
    throw thrown;
  } finally {
    done.abort();
    await Promise.all(watching);
  }
}
