import { sourcesOf } from '../../plan/steps';
import type { Runner } from '../../runner/runner';
import { Durations } from '../../store/durations';
import { markUsed } from '../../store/lease';
import { keepWithinLimit } from '../../store/prune';
import { sizeOfEntry } from '../../store/sizes';
import type { Store } from '../../store/store';
import type { StepOutcome } from '../events';
import type { History } from './explain';
import { recordFailures } from './failures';
import { sourceKeys } from '../sources';

/** Notes what later runs order, explain and prune by. */
export async function keepRecords(
  outcomes: readonly StepOutcome[],
  history: History,
  store: Store,
  limit: number,
  runner: Runner | undefined,
): Promise<void> {
  const stored = outcomes.filter(({ entry }) => entry).map(({ step }) => step);
  for (const step of stored) {
    history.record(step);
    markUsed(store.path('steps', step.key));
  }
  for (const key of sourcesOf(stored).flatMap(sourceKeys)) markUsed(store.path('sources', key));
  history.save();
  recordFailures(outcomes, store);
  const built = outcomes.filter(({ status }) => status === 'built');
  if (built.length === 0) return;
  const durations = new Durations(store);
  for (const { step, seconds } of built) {
    for (const target of step.targets) durations.record(step.source.project.name, step.phase, target, seconds);
  }
  durations.save();
  const added = built.reduce((sum, { step }) => sum + sizeOfEntry(store.path('steps', step.key)), 0);
  const caches = (await keepWithinLimit(store, limit, added)).filter(({ area }) => area === 'cache');
  if (caches.length > 0) await runner?.forget?.(caches.map(({ key }) => key));
}
