import { setTimeout as sleep } from 'node:timers/promises';
import { EXIT, Fault } from '../diagnostics/diagnostic';
import type { Emit, StepOutcome } from './events';

const PASSING_FAULTS = ['engine', 'engine-down', 'sandbox', 'deploy-base', 'deploy-download', 'deploy-tools'];
const NETWORK_TROUBLE =
  /could not resolve host|unable to resolve host|temporary failure in name resolution|connection (timed out|reset by peer)|failed to connect to|network is unreachable|\b(ETIMEDOUT|ECONNRESET|EAI_AGAIN)\b/i;
const FIRST_PAUSE_MS = 1000;

export interface Retrying {
  /** Further attempts after a fault of the engine or the network. */
  retries?: number;
  emit: Emit;
  signal: AbortSignal;
}

/** The line that shows a script's download to have failed, if one does. */
export function networkTrouble({ failure }: StepOutcome): string | undefined {
  return failure?.excerpt.find((line) => NETWORK_TROUBLE.test(line));
}

export async function withRetries<Result>(
  { retries = 0, emit, signal }: Retrying,
  work: () => Promise<Result>,
  troubleIn?: (result: Result) => string | undefined,
): Promise<Result> {
  for (let attempt = 0; attempt < retries; attempt++) {
    let reason: string | undefined;
    try {
      const result = await work();
      reason = troubleIn?.(result);
      if (!reason) return result;
    } catch (thrown) {
      if (
        signal.aborted ||
        !(thrown instanceof Fault) ||
        thrown.exitCode !== EXIT.machine ||
        !PASSING_FAULTS.includes(thrown.diagnostics[0]?.code ?? '')
      )
        throw thrown;
      reason = thrown.message;
    }
    emit({ type: 'note', text: `trying again after: ${reason.split('\n')[0]}` });
    await sleep(FIRST_PAUSE_MS * 4 ** attempt, undefined, { signal });
  }
  return work();
}
