import { setTimeout as sleep } from 'node:timers/promises';
import { EXIT, Fault } from '../diagnostics/diagnostic';
import type { Emit } from './events';

const PASSING_FAULTS = ['engine', 'engine-down', 'sandbox', 'deploy-base', 'deploy-download', 'deploy-tools'];
const FIRST_PAUSE_MS = 1000;

export interface Retrying {
  /** Further attempts after a fault of the engine or the network. */
  retries?: number;
  emit: Emit;
  signal: AbortSignal;
}

/** What went wrong, if it is a fault of the engine or the network that may pass. */
export function passingFault(thrown: unknown, signal: AbortSignal): string | undefined {
  if (signal.aborted || !(thrown instanceof Fault) || thrown.exitCode !== EXIT.machine) return undefined;
  return PASSING_FAULTS.includes(thrown.diagnostics[0]?.code ?? '') ? thrown.message : undefined;
}

/** `earlier` counts the retries so far. */
export async function pauseBeforeRetry(cause: string, earlier: number, { emit, signal }: Retrying): Promise<void> {
  emit({ type: 'note', text: `trying again after: ${cause.split('\n')[0]}` });
  await sleep(FIRST_PAUSE_MS * 4 ** earlier, undefined, { signal });
}

export async function withRetries<Result>(retrying: Retrying, work: () => Promise<Result>): Promise<Result> {
  for (let earlier = 0; ; earlier++) {
    try {
      return await work();
    } catch (thrown) {
      const cause = earlier < (retrying.retries ?? 0) && passingFault(thrown, retrying.signal);
      if (!cause) throw thrown;
      await pauseBeforeRetry(cause, earlier, retrying);
    }
  }
}
