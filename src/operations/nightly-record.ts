import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { relative } from 'node:path';
import type { Diagnostic } from '../diagnostics/diagnostic';
import { digestOf } from '../system/digest';
import { stepsBelow, type Step } from '../plan/steps';
import { environmentId } from '../environment/environment';
import type { BuildPlan, RunResult } from '../execution/run-plan';
import type { StepOutcome } from '../execution/events';

export const MANIFEST = 'manifest.json';
const LOG_TAIL = 32 << 10;

/** One project on one target. */
export interface Cell {
  project: string;
  dsm: string;
  platform: string;
  status: 'built' | 'cached' | 'failed' | 'cancelled' | 'skipped';
  seconds: number;
  /** Why it was skipped. */
  reason?: string;
  /** Its index in `failures`. */
  failure?: number;
  /** Compared with the run before. */
  change?: 'broke' | 'mended';
}

export interface RecordedFailure {
  project: string;
  phase: string;
  diagnostic: Diagnostic;
  excerpt: string[];
  /** The end of the log. */
  log: string;
}

/** What a nightly run did. It is written as manifest.json, and the reports are views of it. */
export interface MatrixRecord {
  format: 1;
  ok: boolean;
  startedAt: string;
  seconds: number;
  cells: Cell[];
  failures: RecordedFailure[];
  packages: (RunResult['packages'][number] & { inputs: object })[];
  steps: {
    project: string;
    phase: string;
    dsm: string;
    platforms: string[];
    status: string;
    startedAfter?: number;
    seconds: number;
  }[];
  diagnostics: Diagnostic[];
}

export interface MatrixRun {
  plan: BuildPlan;
  result: RunResult;
  startedAt: Date;
  /** Seconds into the run. */
  starts: ReadonlyMap<Step, number>;
  /** Paths of packages are relative to it. */
  results: string;
  before?: Partial<MatrixRecord>;
}

function tailOf(file: string | undefined): string {
  if (!file) return '';
  const descriptor = openSync(file, 'r');
  try {
    const bytes = Buffer.alloc(LOG_TAIL);
    return bytes.toString(
      'utf8',
      0,
      readSync(descriptor, bytes, 0, LOG_TAIL, Math.max(fstatSync(descriptor).size - LOG_TAIL, 0)),
    );
  } finally {
    closeSync(descriptor);
  }
}

function inputsOf(step: Step, { environments }: BuildPlan): object {
  const environment = environments.find((one) => environmentId(one) === step.environment);
  const sourceOf = ({ project, snapshot }: Step['source']): object => ({
    project: project.name,
    sourceDigest: snapshot.digest,
  });
  const below = stepsBelow(step);
  return {
    key: step.key,
    ...sourceOf(step.source),
    toolchain: {
      name: environment?.toolchain,
      digest: digestOf(step.environment),
      tarballs: environment?.deployment?.toolkit?.tarballs,
    },
    dependencies: below.filter(({ source }) => source !== step.source).map(({ source }) => sourceOf(source)),
    references: [...new Set(below.flatMap(({ references }) => references))].map(sourceOf),
  };
}

export function recordMatrix({ plan, result, startedAt, starts, results, before }: MatrixRun): MatrixRecord {
  const outcomes = new Map(result.outcomes.map((outcome) => [outcome.step, outcome]));
  const failed = result.outcomes.filter(({ failure }) => failure);
  const nameOf = (project: string, { dsm, platform }: { dsm: string; platform: string }): string =>
    [project, dsm, platform].join('/');
  const earlier = new Map(
    (Array.isArray(before?.cells) ? before.cells : []).map((cell) => [nameOf(cell.project, cell), cell.status]),
  );
  // A package step comes after its build step, and so wins.
  const tops = new Map(
    plan.steps.flatMap((step) => step.targets.map((target) => [nameOf(step.source.project.name, target), step])),
  );

  const cells = plan.goals.flatMap(({ project, target }): Cell[] => {
    const top = tops.get(nameOf(project, target));
    const all = top ? [...stepsBelow(top), top].flatMap((step) => outcomes.get(step) ?? []) : [];
    const first = (status: StepOutcome['status']): StepOutcome | undefined =>
      all.find((outcome) => outcome.status === status);
    const status = (['failed', 'cancelled', 'built'] as const).find(first) ?? 'cached';
    const was = earlier.get(nameOf(project, target));
    const change =
      status === 'failed'
        ? (was === 'built' || was === 'cached') && 'broke'
        : status !== 'cancelled' && was === 'failed' && 'mended';
    const seconds = Math.round(all.reduce((sum, outcome) => sum + outcome.seconds, 0) * 1000) / 1000;
    const failure = first('failed');
    return [
      {
        project,
        dsm: target.dsm,
        platform: target.platform,
        status,
        seconds,
        failure: failure && failed.indexOf(failure),
        change: change || undefined,
      },
    ];
  });

  const skipped = (plan.skipped ?? []).map(({ project, target: { dsm, platform }, reason }): Cell => {
    return { project, dsm, platform, status: 'skipped', seconds: 0, reason };
  });

  const makers = new Map(
    result.outcomes.flatMap(({ step, entry }) =>
      (entry?.facts.products ?? []).map(({ name }) => [nameOf(name, step.targets[0]), step]),
    ),
  );
  return {
    format: 1,
    ok: result.exitCode === 0,
    startedAt: startedAt.toISOString(),
    seconds: (Date.now() - startedAt.getTime()) / 1000,
    cells: [...cells, ...skipped],
    failures: failed.flatMap(({ step, failure, log }) =>
      failure ? [{ project: step.source.project.name, phase: step.phase, ...failure, log: tailOf(log) }] : [],
    ),
    packages: result.packages.map((one) => {
      const step = makers.get(nameOf(one.name, { dsm: one.dsm, platform: one.platforms[0] ?? '' }));
      return { ...one, path: relative(results, one.path), inputs: step ? inputsOf(step, plan) : {} };
    }),
    steps: result.outcomes.map(({ step, status, seconds }) => {
      const platforms = step.targets.map(({ platform }) => platform);
      return {
        project: step.source.project.name,
        phase: step.phase,
        dsm: step.targets[0].dsm,
        platforms,
        status,
        startedAfter: starts.get(step),
        seconds,
      };
    }),
    diagnostics: result.diagnostics,
  };
}
