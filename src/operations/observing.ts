import { distinct, error, EXIT } from '../diagnostics/diagnostic';
import type { Emit, RunEvent, StepOutcome } from '../run/events';
import type { RunResult } from '../run/run-plan';
import type { Step } from '../plan/steps';
import { anySignal } from '../support/signals';
import type { BuildEvent, BuildResult, Observer, StepInfo, StepResult } from './results';

/** An observer, as the folders below take it. */
export interface Run {
  emit: Emit;
  signal: AbortSignal;
}

export function stepInfo({ key, source, phase, debug, targets, needs }: Step): StepInfo {
  const [project, platforms] = [source.project.name, targets.map(({ platform }) => platform)];
  return { key, project, phase, debug, dsm: targets[0].dsm, platforms, needs: needs.map((need) => need.key) };
}

function stepResult({ step, status, seconds, log, warnings, failure }: StepOutcome): StepResult {
  const info = stepInfo(step);
  const result: StepResult = { ...info, status, seconds, log: log ?? null, warnings };
  const { project, dsm, platforms } = info;
  if (failure) result.failure = { ...failure.diagnostic, project, dsm, platforms, excerpt: failure.excerpt, log };
  return result;
}

function publicEvent(event: RunEvent): BuildEvent {
  switch (event.type) {
    case 'planned':
      return { type: event.type, steps: event.steps.map(stepInfo) };
    case 'step-waiting':
    case 'step-started':
      return { type: event.type, step: stepInfo(event.step) };
    case 'step-output':
      return { type: event.type, step: stepInfo(event.step), output: event.text };
    case 'step-finished':
      return { type: event.type, step: stepResult(event.outcome) };
    default:
      return event;
  }
}

/** A run's result as plain data. */
export function buildResult({ exitCode, outcomes, reasons, ...run }: RunResult): BuildResult {
  const steps = outcomes.map((outcome): StepResult => ({
    ...stepResult(outcome),
    ...(reasons && { reasons: reasons.get(outcome.step) ?? [], unshared: outcome.step.unshared ?? null }),
  }));
  return {
    ok: exitCode === EXIT.done,
    exitCode,
    toolchains: run.toolchains,
    runner: run.runner ?? null,
    seconds: run.seconds,
    log: run.log ?? null,
    steps,
    packages: run.packages,
    diagnostics: [
      ...steps.flatMap(({ failure }) => failure ?? []),
      ...(exitCode === EXIT.interrupted ? [error('interrupted', 'Interrupted')] : []),
      ...run.diagnostics,
      ...distinct(steps.flatMap(({ warnings }) => warnings)),
    ],
  };
}

/** A listener that throws cancels the work. Its exception is thrown on once every container has ended. */
export async function observed<Result>(observer: Observer, work: (run: Run) => Promise<Result>): Promise<Result> {
  const { onEvent, signal } = observer;
  const listenerFailed = new AbortController();
  const emit: Emit = (event) => {
    try {
      if (!listenerFailed.signal.aborted) onEvent?.(publicEvent(event));
    } catch (thrown) {
      listenerFailed.abort(thrown);
    }
  };
  const run = { emit, signal: anySignal(listenerFailed.signal, ...(signal ? [signal] : [])) };
  return work(run).finally(() => listenerFailed.signal.throwIfAborted());
}
