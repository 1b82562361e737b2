import { asFault, distinct, EXIT, Fault, isError, type Diagnostic } from '../diagnostics/diagnostic';
import { once } from '../support/memo';
import { everyPart } from '../toolchains/environment';
import { sourcesOf, type Step } from '../plan/steps';
import type { BuildPlan } from '../resolve/plan-request';
import { chooseRunner, type RunnerChoice } from '../runner/choose';
import type { Runner } from '../runner/runner';
import type { SignPackage } from '../package/signing/sign';
import { compilerCacheKey } from '../store/compiler-caches';
import { sizeLimit } from '../store/sizes';
import type { Store } from '../store/store';
import { collect, type CollectedPackage } from './results/collect';
import { outcomeOf, type Emit, type StepOutcome } from './events';
import { findCached, type StepOptions } from './run-step';
import { History } from './records/explain';
import { lintProducts, type Linting } from './results/lint-products';
import { keepRecords } from './records/records';
import { withRetries, type Retrying } from './retry';
import { RunLog } from './records/run-log';
import type { SharedCache } from './shared-cache';
import { sourceKeys } from './sources';
import type { Timeline } from './records/timeline';

const LOAD_AHEAD_MS = 100;

export interface RunOptions extends StepOptions, Retrying {
  shared?: SharedCache;
  store: Store;
  runner: RunnerChoice;
  keepGoing?: boolean;
  dryRun?: boolean;
  linting?: Linting;
  sign?: SignPackage;
  explain?: boolean;
  sbom?: boolean;
  /** A file for the run's trace, and what notes it down. */
  profile?: string;
  timeline?: Timeline;
  /** Where packages go. Without it they stay in the store. */
  results?: string;
  /** Checks the results before they are delivered. */
  verify?: (outcomes: readonly StepOutcome[]) => Promise<Diagnostic[]>;
  /** Later runs are not to order, explain or prune by it. */
  isTrial?: boolean;
}

export interface RunResult {
  exitCode: number;
  /** In the plan's order. */
  outcomes: StepOutcome[];
  packages: CollectedPackage[];
  /** All but those that belong to a step. */
  diagnostics: Diagnostic[];
  /** With `explain`: why each step had to run. */
  reasons?: Map<Step, string[]>;
  toolchains: string[];
  /** Absent if nothing had to run. */
  runner?: Runner['name'];
  log?: string;
  seconds: number;
}

/** Every store entry that a plan may read or make. */
export function keysOf({ steps, environments }: BuildPlan): string[] {
  const [caches, parts] = [steps.map(({ source }) => source.project.folder), environments.flatMap(everyPart)];
  return [
    ...new Set([...steps, ...parts].map(({ key }) => key)),
    ...sourcesOf(steps).flatMap(sourceKeys),
    ...new Set(parts.flatMap(({ cache }) => cache ?? [])),
    ...[...new Set(caches)].map(compilerCacheKey),
  ];
}

/** Carries a plan out. Prints nothing, and turns every expected failure into a part of the result. */
export async function runPlan(plan: BuildPlan, options: RunOptions): Promise<RunResult> {
  const { store, dryRun, profile, timeline } = options;
  timeline?.begin('look for stored results');
  const running = dryRun
    ? carryOut(plan, options)
    : RunLog.during(store, keysOf(plan), (log) => carryOut(plan, options, log));
  const result = await running.finally(() => timeline?.close());
  if (profile && timeline) await (await import('./records/trace-file')).writeTrace(profile, timeline);
  return result;
}

async function carryOut(plan: BuildPlan, options: RunOptions, log?: RunLog): Promise<RunResult> {
  const started = performance.now();
  const { store, signal, dryRun } = options;
  const [history, limit] = [new History(store), sizeLimit()];
  const emit: Emit = (event) => {
    log?.record(event);
    options.timeline?.record(event);
    options.emit(event);
  };
  const outcomes = new Map<Step, StepOutcome>();
  const onOutcome = (outcome: StepOutcome): void => {
    outcomes.set(outcome.step, outcome);
    if (outcome.entry) options.shared?.offer(outcome.step);
    emit({ type: 'step-finished', outcome });
  };
  const toolchains = [...new Set(plan.environments.map(({ toolchain }) => toolchain))];
  const result: RunResult = {
    exitCode: EXIT.done,
    outcomes: [],
    packages: [],
    diagnostics: [...plan.diagnostics],
    toolchains,
    log: log?.file,
    seconds: 0,
  };
  let runner: Runner | undefined;
  const leftovers: Promise<unknown>[] = [];
  const clearingUp = (work: Promise<unknown>): void => void leftovers.push(work);
  const connect = once(async () => {
    runner = await withRetries({ ...options, emit }, () => chooseRunner(options.runner, store, options));
    result.runner = runner.name;
    return runner;
  });
  const ordered = (): StepOutcome[] =>
    plan.steps.map((step) => outcomes.get(step) ?? outcomeOf(step, dryRun ? 'planned' : 'cancelled'));

  emit({ type: 'planned', steps: plan.steps });
  try {
    if (!dryRun) await store.sweep();
    const isStored = (step: Step): boolean => findCached(step, store, options) !== undefined;
    const spared = options.force ? undefined : await options.shared?.fetch(plan.steps, isStored);
    for (const step of plan.steps) {
      const cached = findCached(step, store, options) ?? (spared?.has(step) && outcomeOf(step, 'cached'));
      if (cached) onOutcome(cached);
    }
    const pending = plan.steps.filter((step) => !outcomes.has(step));
    if (options.explain) {
      const demanded = [options.force ? '--force is set' : 'its stored result has warnings, and the build is strict'];
      result.reasons = new Map(
        pending.map((step) => [step, store.find('steps', step.key) ? demanded : history.reasonsToRun(step)]),
      );
    }
    if (log && pending.length > 0) {
      // While the first container starts, there is time to load it.
      if (options.linting) setTimeout(() => void import('../package/lint/lint'), LOAD_AHEAD_MS).unref();
      const { runPending } = await import('./run-pending');
      await runPending(new Set(pending), plan, { ...options, emit, log, onOutcome, connect, clearingUp });
    }
    signal.throwIfAborted();
    options.timeline?.begin('lint and collect');
    if (ordered().some(({ status }) => status === 'failed')) result.exitCode = EXIT.failed;
    if (options.verify && result.exitCode === EXIT.done) {
      const findings = await options.verify(ordered());
      if (findings.some(isError)) throw new Fault(EXIT.failed, findings);
      result.diagnostics.push(...findings);
    }
    if (!dryRun && options.linting && (result.exitCode === EXIT.done || options.keepGoing)) {
      const findings = await lintProducts(ordered(), options.linting);
      result.diagnostics.push(...findings);
      if (findings.some(isError)) result.exitCode = EXIT.failed;
    }
    if (!dryRun && options.results && (result.exitCode === EXIT.done || options.keepGoing)) {
      const severalVersions = new Set(plan.goals.map(({ target }) => target.dsm)).size > 1;
      const collected = await collect(ordered(), { ...options, results: options.results, severalVersions });
      result.packages = collected.packages;
      result.diagnostics.push(...collected.diagnostics);
      if (options.sbom || plan.environments.some(({ linked = {} }) => Object.keys(linked).length > 0)) {
        const { describeContents } = await import('./results/bill-of-materials');
        const context = { ...options, emit, runner: connect };
        result.diagnostics.push(...(await describeContents(collected.origins, plan.environments, context)));
      }
    }
  } catch (thrown) {
    const fault = asFault(thrown);
    if (!fault && !signal.aborted) throw thrown;
    result.exitCode = signal.aborted || !fault ? EXIT.interrupted : fault.exitCode;
    if (!signal.aborted) result.diagnostics.push(...(fault?.diagnostics ?? []));
  }

  await Promise.allSettled(leftovers);
  const troubles = (await options.shared?.close()) ?? [];
  if (!signal.aborted) result.diagnostics.push(...troubles);
  result.outcomes = ordered();
  // A full disk must not hide the result, and these notes can be done without.
  const unlessSystem = (thrown: unknown): void => {
    if (!asFault(thrown)) throw thrown;
  };
  if (!dryRun && !options.isTrial)
    await keepRecords(result.outcomes, history, store, limit, runner).catch(unlessSystem);
  result.diagnostics = distinct(result.diagnostics);
  result.seconds = Math.round(performance.now() - started) / 1000;
  log?.note('finished', { ...result, outcomes: undefined, reasons: undefined });
  return result;
}
