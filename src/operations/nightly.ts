import { join, resolve } from 'node:path';
import { EXIT, usageFault } from '../diagnostics/diagnostic';
import type { Emit } from '../execution/events';
import { runPlan, type BuildPlan, type RunOptions } from '../execution/run-plan';
import type { Step } from '../plan/steps';
import { matrixGoals } from '../request/matrix';
import type { BuildRequest, Location } from '../request/request';
import { runOptions } from '../request/run-options';
import { openWorkspaceSession, resultFolder } from '../request/session';
import { readJson } from '../store/store';
import { planBuild } from './build';
import { MANIFEST, recordMatrix, type MatrixRecord } from './nightly-record';
import { buildResult, observed } from './observing';
import type { BuildResult, Observer } from './results';

const DEFAULT_TIMEOUT_SECONDS = 3600;
const RETRIES = 2;

export interface NightlyRequest extends BuildRequest {
  dryRun?: boolean;
  /** Default: nightly/ among the results. */
  reportFolder?: string;
  swarm?: { shards?: number; socket: string };
}

export interface NightlyResult {
  build: BuildResult;
  /** Absent unless the whole matrix ran: half of one would make the next report's comparison wrong. */
  report?: { record: MatrixRecord; folder: string };
}

async function buildOnSwarm(
  plan: BuildPlan,
  options: RunOptions,
  { swarm, cacheReadOnly }: NightlyRequest,
): Promise<void> {
  if (!swarm) return;
  if (!options.shared || cacheReadOnly) {
    throw usageFault('usage', '--swarm needs a registry that every node can write to', {
      hint: 'Pass --cache oci://HOST/REPOSITORY.',
    });
  }
  await (await import('../cluster/swarm')).runOnSwarm(plan, { ...options, shared: options.shared }, swarm);
}

/** Builds the matrix of the settings, past failures and with retries. */
export async function nightly(location: Location, request: NightlyRequest, observer: Observer): Promise<NightlyResult> {
  const { dryRun, reportFolder } = request;
  const [session, startedAt] = [await openWorkspaceSession(location), new Date()];
  const plan = await planBuild(session, request, { dryRun, goals: matrixGoals(session, request) }, observer);
  const starts = new Map<Step, number>();
  const result = await observed(observer, async (run) => {
    const emit: Emit = (event) => {
      if (event.type === 'step-started') starts.set(event.step, (Date.now() - startedAt.getTime()) / 1000);
      run.emit(event);
    };
    const options = await runOptions(session, request, plan, { emit, signal: run.signal, dryRun });
    options.keepGoing = true;
    options.retries = RETRIES;
    options.timeoutSeconds ??= session.settings.nightly?.timeout ?? DEFAULT_TIMEOUT_SECONDS;
    await buildOnSwarm(plan, options, request);
    return runPlan(plan, options);
  });
  if (request.shard || dryRun || result.exitCode === EXIT.interrupted) return { build: buildResult(result) };
  const results = resultFolder(session);
  const folder = reportFolder ? resolve(reportFolder) : join(results, 'nightly');
  const before = readJson(join(folder, MANIFEST)) as MatrixRecord | undefined;
  const record = recordMatrix({ plan, result, startedAt, starts, results, before });
  return { build: buildResult(result), report: { record, folder } };
}

/** What a job of the swarm does. */
export function buildSwarmShard(shard: number, observer: Observer): Promise<void> {
  return observed(observer, async ({ emit, signal }) =>
    (await import('../cluster/job')).runSwarmJob(shard, emit, signal),
  );
}
