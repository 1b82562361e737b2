import { runPlan, type BuildPlan } from '../execution/run-plan';
import { splitIntoShards } from '../plan/shards';
import { planRequest, type PlanPurpose } from '../request/plan-request';
import type { BuildRequest, Location } from '../request/request';
import { cacheAddress, runOptions } from '../request/run-options';
import { openWorkspaceSession, type WorkspaceSession } from '../request/session';
import { buildResult, observed } from './observing';
import type { BuildResult, Observer } from './results';

/** The plan of a request, or the shard of it that the request asks for. */
export async function planBuild(
  session: WorkspaceSession,
  request: BuildRequest,
  { dryRun, goals }: Pick<PlanPurpose, 'dryRun' | 'goals'>,
  observer: Observer,
): Promise<BuildPlan> {
  if (request.update && !dryRun) await (await import('./libraries/update-lock')).updateLock(session, request, observer);
  const { packages = 'release', shard } = request;
  const plan = await planRequest(session, request, { packages, dryRun, goals });
  return shard ? { ...plan, steps: splitIntoShards(plan.steps, shard.count)[shard.index - 1] ?? [] } : plan;
}

/** Whether a build that finds all its results stored would consult nothing but files, and write none of its own. */
export async function consultsOnlyFiles(location: Location, request: BuildRequest): Promise<boolean> {
  const { sign, update, changedSince, profile, sbom } = request;
  if ([sign, update, changedSince, profile, sbom].some((value) => value !== undefined)) return false;
  return cacheAddress(await openWorkspaceSession(location), request) === 'none';
}

/** A dry run says which steps are stored and which would run, and changes nothing. */
export async function build(
  location: Location,
  request: BuildRequest,
  observer: Observer,
  { dryRun }: { dryRun: boolean },
): Promise<BuildResult> {
  const session = await openWorkspaceSession(location);
  const plan = await planBuild(session, request, { dryRun }, observer);
  return observed(observer, async (run) =>
    buildResult(await runPlan(plan, await runOptions(session, request, plan, { ...run, dryRun }))),
  );
}
