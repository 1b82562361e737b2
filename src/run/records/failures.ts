import type { Step } from '../../plan/steps';
import { readJson, type Store } from '../../store/store';
import type { StepOutcome } from '../events';
import type { StopPoint } from '../verdict/judge';

const FILE = 'failures.json';
const REMEMBERED = 500;

type Failures = [key: string, stop: StopPoint][];

function readFailures(store: Store): Failures {
  const failures = readJson(store.path(FILE));
  return Array.isArray(failures) ? (failures as Failures) : [];
}

/** Notes where steps failed, so that a shell can go there. */
export function recordFailures(outcomes: readonly StepOutcome[], store: Store): void {
  const failures = outcomes.flatMap(({ step, failure }): Failures => (failure ? [[step.key, failure.stop ?? {}]] : []));
  if (failures.length > 0) store.writeJson([FILE], [...readFailures(store), ...failures].slice(-REMEMBERED));
}

export function lastFailure(step: Step, store: Store): StopPoint | undefined {
  return readFailures(store).findLast(([key]) => key === step.key)?.[1];
}
