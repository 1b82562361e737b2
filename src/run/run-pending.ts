import { remember } from '../support/memo';
import { deployAll } from '../toolchains/deployments';
import { environmentId, type Environment } from '../toolchains/environment';
import { allSettled } from '../toolchains/part';
import { guessSeconds } from '../plan/shards';
import { sourcesOf, type Step } from '../plan/steps';
import type { Runner } from '../runner/runner';
import { Durations } from '../store/durations';
import type { Layer } from '../store/layer';
import { attemptStep } from './attempts';
import type { StepOutcome } from './events';
import { stepsWithoutObjectCache } from './object-caching';
import { currentRoot } from './on-demand';
import { withRetries, type Retrying } from './retry';
import { outlineOf, type StepContext, type StepOptions } from './run-step';
import { runSchedule } from './scheduler';
import { storeSource } from './sources';

export interface PendingOptions
  extends StepOptions, Retrying, Pick<StepContext, 'store' | 'log' | 'timeline' | 'clearingUp'> {
  keepGoing?: boolean;
  onOutcome: (outcome: StepOutcome) => void;
  connect: () => Promise<Runner>;
}

/** Tells of a step once all that it needs is under way, but of no more than `most` that have not started. */
class Lookahead {
  readonly #dependents = new Map<Step, Step[]>();
  readonly #needsAhead = new Map<Step, number>();
  readonly #announced = new Set<Step>();

  constructor(
    pending: ReadonlySet<Step>,
    private readonly most: number,
    private readonly announce: (step: Step) => void,
  ) {
    for (const step of pending) {
      const needs = step.needs.filter((need) => pending.has(need));
      this.#needsAhead.set(step, needs.length);
      for (const need of needs) remember(this.#dependents, need, () => []).push(step);
    }
  }

  /** Its container is up. */
  running(step: Step): void {
    this.#announced.delete(step);
    for (const next of this.#dependents.get(step)?.splice(0) ?? []) {
      const left = (this.#needsAhead.get(next) ?? 0) - 1;
      this.#needsAhead.set(next, left);
      if (left > 0 || this.#announced.size >= this.most) continue;
      this.#announced.add(next);
      this.announce(next);
    }
  }
}

/** Before any step, so that the user may go on editing while they run. */
async function storeSources(pending: ReadonlySet<Step>, { store, signal }: PendingOptions): Promise<void> {
  const reached = new Set(pending);
  for (const step of reached) for (const need of step.needs) reached.add(need);
  for (const source of sourcesOf([...reached])) await storeSource(source, store, signal);
}

/** Runs the steps of a plan whose results are not stored. */
export async function runPending(
  pending: ReadonlySet<Step>,
  plan: { steps: readonly Step[]; environments: readonly Environment[] },
  options: PendingOptions,
): Promise<void> {
  const { store, jobs, keepGoing = false, signal, onOutcome, connect, timeline } = options;
  timeline?.begin('copy sources, find the runner');
  await allSettled<unknown>([connect(), storeSources(pending, options)]);
  const runner = await connect();
  const environments = new Map(plan.environments.map((environment) => [environmentId(environment), environment]));
  const environmentOf = (step: Step): Environment => {
    const environment = environments.get(step.environment);
    if (!environment) throw new Error(`${step.source.project.name} has no environment`);
    return environment;
  };
  timeline?.begin('deploy');
  const needed = new Set([...pending].map(environmentOf));
  const roots = await withRetries(options, () => deployAll(needed, { ...options, runner: connect }));
  const layersOf = (step: Step): Layer[] => roots.get(step.environment) ?? [];
  const uncached = stepsWithoutObjectCache(plan.steps, store);
  const durations = new Durations(store);
  const lookahead = new Lookahead(pending, jobs, (step) =>
    runner.expect?.(outlineOf(step, { ...options, ...currentRoot(environmentOf(step), layersOf(step), store) })),
  );

  const run = (step: Step, stop: AbortSignal, givesWay: boolean): Promise<StepOutcome> => {
    timeline?.giveTurn(step);
    const own = {
      runner,
      givesWay,
      skipsObjects: uncached.has(step),
      onRunning: () => lookahead.running(step),
      signal: stop,
    };
    return attemptStep(step, { environment: environmentOf(step), deployed: layersOf(step) }, { ...options, ...own });
  };

  timeline?.begin('steps');
  await runSchedule({
    steps: plan.steps,
    isDone: (step) => !pending.has(step),
    secondsOf: (step) => durations.of(step.source.project.name, step.phase, step.targets[0]) ?? guessSeconds(step),
    concurrency: jobs + (options.spareSteps ?? 0),
    keepGoing,
    signal,
    onOutcome,
    run,
  }).finally(() => runner.dropExpected?.());
}
