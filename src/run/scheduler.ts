import { remember } from '../support/memo';
import type { Step } from '../plan/steps';
import { anySignal } from '../support/signals';
import { outcomeOf, type StepOutcome } from './events';

export interface Schedule {
  /** Each after those that it needs. */
  steps: readonly Step[];
  /** Whether its result is there. What needs it still waits for the steps below it. */
  isDone?: (step: Step) => boolean;
  /** A guess at how long it takes. */
  secondsOf?: (step: Step) => number;
  concurrency: number;
  keepGoing: boolean;
  signal: AbortSignal;
  /** `givesWay` says that the run will not end later if this step gives way to the others. */
  run(step: Step, signal: AbortSignal, givesWay: boolean): Promise<StepOutcome>;
  onOutcome(outcome: StepOutcome): void;
}

const LEAST_MARGIN = 0.1;

/** For each step, the time from its start to the end of all that needs it. */
function criticalPaths({ steps, secondsOf = (): number => 1, isDone }: Schedule): Map<Step, number> {
  const after = new Map<Step, number>();
  const paths = new Map<Step, number>();
  for (const step of steps.toReversed()) {
    const path = (isDone?.(step) ? 0 : secondsOf(step)) + (after.get(step) ?? 0);
    paths.set(step, path);
    for (const need of step.needs) after.set(need, Math.max(after.get(need) ?? 0, path));
  }
  return paths;
}

/**
 * Starts each step as soon as what it needs is done, those on the longest path first,
 * and reports one outcome for every step that was not done. After a failure it starts nothing new unless
 * `keepGoing` is set, but lets running steps finish, so that their work is kept.
 * If `run` throws, the running steps are stopped and that is thrown once they have ended.
 */
export async function runSchedule(schedule: Schedule): Promise<void> {
  const { default: PQueue } = await import('p-queue');
  const queue = new PQueue({ concurrency: schedule.concurrency });
  const broken = new AbortController();
  const signal = anySignal(schedule.signal, broken.signal);
  const statuses = new Map<Step, StepOutcome['status']>();
  const waitingFor = new Map<Step, number>();
  const dependents = new Map<Step, Step[]>();
  const paths = criticalPaths(schedule);
  const priorityOf = (step: Step): number => paths.get(step) ?? 0;
  const done = new Set(schedule.steps.filter((step) => schedule.isDone?.(step)));
  /** For each running step, when all that needs it should be done. */
  const expectedEnds = new Map<Step, number>();
  let halted = false;

  const attempt = async (step: Step): Promise<void> => {
    if (halted || signal.aborted) return;
    const [now, path] = [performance.now() / 1000, priorityOf(step)];
    const givesWay = [...expectedEnds.values()].some((end) => end - now > path * (1 + LEAST_MARGIN));
    expectedEnds.set(step, now + path);
    const outcome = await schedule.run(step, signal, givesWay).finally(() => expectedEnds.delete(step));
    statuses.set(step, outcome.status);
    schedule.onOutcome(outcome);
    if (outcome.status === 'failed') halted = !schedule.keepGoing;
    else release(dependents.get(step) ?? []);
  };

  const release = (steps: readonly Step[]): void => {
    const [released, ready] = [[...steps], [] as Step[]];
    for (const step of released) {
      const left = (waitingFor.get(step) ?? 0) - 1;
      waitingFor.set(step, left);
      if (left > 0) continue;
      if (done.has(step)) for (const dependent of dependents.get(step) ?? []) released.push(dependent);
      else ready.push(step);
    }
    // Sorted, because a free slot takes a step the moment that it is added.
    for (const step of ready.sort((a, b) => priorityOf(b) - priorityOf(a))) {
      // Caught inside the task, so that the stop is known before the queue hands its slot on.
      const task = (): Promise<void> =>
        attempt(step).catch((thrown: unknown) => void (signal.aborted || broken.abort(thrown)));
      void queue.add(task, { priority: priorityOf(step) });
    }
  };

  for (const step of schedule.steps) {
    for (const need of step.needs) remember(dependents, need, () => []).push(step);
    waitingFor.set(step, step.needs.length + 1);
  }
  release(schedule.steps);
  await queue.onIdle();

  for (const step of schedule.steps.filter((candidate) => !statuses.has(candidate))) {
    const blocked = step.needs.some((need) => ['failed', 'blocked'].includes(statuses.get(need) ?? ''));
    statuses.set(step, blocked ? 'blocked' : 'cancelled');
    if (!done.has(step)) schedule.onOutcome(outcomeOf(step, blocked ? 'blocked' : 'cancelled'));
  }
  broken.signal.throwIfAborted();
}
