import { remember } from '../core/memo';
import type { Step } from '../plan/steps';
import { outcomeOf, type StepOutcome } from './events';

export interface Schedule {
  /** Each after those that it needs. A need that is not among them counts as done. */
  steps: readonly Step[];
  concurrency: number;
  keepGoing: boolean;
  signal: AbortSignal;
  run(step: Step, signal: AbortSignal): Promise<StepOutcome>;
  onOutcome(outcome: StepOutcome): void;
}

/**
 * Starts each step as soon as what it needs is done, and reports one outcome for every step. After a failure it
 * starts nothing new unless `keepGoing` is set, but lets running steps finish, so that their work is kept.
 * If `run` throws, the running steps are stopped and that is thrown once they have ended.
 */
export async function runSchedule(schedule: Schedule): Promise<void> {
  const { default: PQueue } = await import('p-queue');
  const queue = new PQueue({ concurrency: schedule.concurrency });
  const broken = new AbortController();
  const signal = AbortSignal.any([schedule.signal, broken.signal]);
  const statuses = new Map<Step, StepOutcome['status']>();
  const waitingFor = new Map(schedule.steps.map((step) => [step, 0]));
  const dependents = new Map<Step, Step[]>();
  let halted = false;

  const report = (outcome: StepOutcome): void => {
    statuses.set(outcome.step, outcome.status);
    schedule.onOutcome(outcome);
  };

  const attempt = async (step: Step): Promise<void> => {
    if (halted || signal.aborted) return;
    const outcome = await schedule.run(step, signal);
    report(outcome);
    if (outcome.status === 'failed') halted = !schedule.keepGoing;
    else for (const dependent of dependents.get(step) ?? []) release(dependent);
  };

  const release = (step: Step): void => {
    const left = (waitingFor.get(step) ?? 0) - 1;
    waitingFor.set(step, left);
    if (left > 0) return;
    // Caught inside the task, so that the stop is known before the queue hands its slot on.
    void queue.add(() => attempt(step).catch((thrown: unknown) => void (signal.aborted || broken.abort(thrown))));
  };

  for (const step of schedule.steps) {
    const needs = step.needs.filter((need) => waitingFor.has(need));
    for (const need of needs) remember(dependents, need, () => []).push(step);
    waitingFor.set(step, needs.length + 1);
  }
  for (const step of schedule.steps) release(step);
  await queue.onIdle();

  for (const step of schedule.steps.filter((candidate) => !statuses.has(candidate))) {
    const blocked = step.needs.some((need) => ['failed', 'blocked'].includes(statuses.get(need) ?? ''));
    report(outcomeOf(step, blocked ? 'blocked' : 'cancelled'));
  }
  broken.signal.throwIfAborted();
}
