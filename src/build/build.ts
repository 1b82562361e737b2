import { asFault, distinct, EXIT, type Diagnostic } from '../core/diagnostic';
import { once } from '../core/memo';
import { deployAll } from '../environment/deployments';
import { environmentId, type Environment } from '../environment/environment';
import type { Step } from '../plan/steps';
import { chooseRunner, type RunnerChoice } from '../runner/choose';
import type { Runner } from '../runner/runner';
import { Durations } from '../store/durations';
import type { Store } from '../store/store';
import { collect, type CollectedPackage } from './collect';
import { outcomeOf, type Emit, type StepOutcome } from './events';
import { executeStep, findCached, type StepOptions } from './execute';
import { RunLog } from './run-log';
import { runSchedule } from './scheduler';

export interface BuildPlan {
  steps: Step[];
  environments: Environment[];
  /** Warnings from planning. */
  diagnostics: Diagnostic[];
}

export interface BuildOptions extends StepOptions {
  store: Store;
  runner: RunnerChoice;
  /** Steps at once. */
  jobs: number;
  keepGoing: boolean;
  dryRun: boolean;
  /** Where packages go. Without it they stay in the store. */
  results?: string;
  emit: Emit;
  signal: AbortSignal;
}

export interface BuildResult {
  exitCode: number;
  /** In the plan's order. */
  outcomes: StepOutcome[];
  packages: CollectedPackage[];
  /** All but those that belong to a step. */
  diagnostics: Diagnostic[];
  toolchains: string[];
  /** Absent if nothing had to run. */
  runner?: Runner['name'];
  log?: string;
  seconds: number;
}

async function runPending(
  pending: readonly Step[],
  plan: BuildPlan,
  options: BuildOptions & { log: RunLog; onOutcome: (outcome: StepOutcome) => void; connect: () => Promise<Runner> },
): Promise<void> {
  const { store, jobs, keepGoing, signal, onOutcome, connect } = options;
  await store.sweep();
  const runner = await connect();
  const ids = new Set(pending.map((step) => step.environment));
  const needed = plan.environments.filter((environment) => ids.has(environmentId(environment)));
  const roots = await deployAll(needed, { ...options, runner: connect });
  await runSchedule({
    steps: pending,
    concurrency: jobs,
    keepGoing,
    signal,
    onOutcome,
    run: (step, stop) =>
      executeStep(step, { ...options, runner, root: roots.get(step.environment) ?? [], signal: stop }),
  });
}

function recordDurations(outcomes: readonly StepOutcome[], store: Store): void {
  const built = outcomes.filter(({ status }) => status === 'built');
  if (built.length === 0) return;
  const durations = new Durations(store);
  for (const { step, seconds } of built) {
    for (const target of step.targets) durations.record(step.source.project.name, step.phase, target, seconds);
  }
  durations.save();
}

/** Carries a plan out. Prints nothing, and turns every expected failure into a part of the result. */
export async function runBuild(plan: BuildPlan, options: BuildOptions): Promise<BuildResult> {
  const started = performance.now();
  const { store, signal, dryRun } = options;
  const log = dryRun ? undefined : await RunLog.open(store);
  const emit: Emit = (event) => {
    log?.record(event);
    options.emit(event);
  };
  const outcomes = new Map<Step, StepOutcome>();
  const onOutcome = (outcome: StepOutcome): void => {
    outcomes.set(outcome.step, outcome);
    emit({ type: 'step-finished', outcome });
  };
  const toolchains = [...new Set(plan.environments.map(({ toolchain }) => toolchain))];
  const result: BuildResult = {
    exitCode: EXIT.done,
    outcomes: [],
    packages: [],
    diagnostics: [...plan.diagnostics],
    toolchains,
    log: log?.file,
    seconds: 0,
  };
  const connect = once(async () => {
    const runner = await chooseRunner(options.runner, store);
    result.runner = runner.name;
    return runner;
  });
  const ordered = (): StepOutcome[] =>
    plan.steps.map((step) => outcomes.get(step) ?? outcomeOf(step, dryRun ? 'planned' : 'cancelled'));

  emit({ type: 'planned', steps: plan.steps });
  try {
    for (const step of plan.steps) {
      const cached = findCached(step, store, options);
      if (cached) onOutcome(cached);
    }
    const pending = plan.steps.filter((step) => !outcomes.has(step));
    if (log && pending.length > 0) await runPending(pending, plan, { ...options, emit, log, onOutcome, connect });
    signal.throwIfAborted();
    if (ordered().some(({ status }) => status === 'failed')) result.exitCode = EXIT.failed;
    if (!dryRun && options.results && (result.exitCode === EXIT.done || options.keepGoing)) {
      const collected = await collect(ordered(), options.results);
      result.packages = collected.packages;
      result.diagnostics.push(...collected.diagnostics);
    }
  } catch (thrown) {
    const fault = asFault(thrown);
    if (!fault && !signal.aborted) throw thrown;
    result.exitCode = signal.aborted || !fault ? EXIT.interrupted : fault.exitCode;
    if (!signal.aborted) result.diagnostics.push(...(fault?.diagnostics ?? []));
  }

  result.outcomes = ordered();
  recordDurations(result.outcomes, store);
  result.diagnostics = distinct(result.diagnostics);
  result.seconds = Math.round(performance.now() - started) / 1000;
  log?.note('finished', { ...result, outcomes: undefined });
  return result;
}
