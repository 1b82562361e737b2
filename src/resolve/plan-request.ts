import { randomUUID } from 'node:crypto';
import type { Target } from '../catalog/target';
import { distinct, throwIfErrors, warning, type Diagnostic } from '../diagnostics/diagnostic';
import { didYouMean } from '../diagnostics/suggest';
import type { Graph } from '../plan/graph';
import { planSteps, type PlanInputs, type Step, type TargetInputs } from '../plan/steps';
import { loadLock } from '../project/lock-file';
import { PROVIDERS } from '../providers';
import type { StepRequest } from '../request/request';
import { chooseEnvironments } from '../toolchains/choose';
import type { Environment } from '../toolchains/environment';
import { NETWORK_WATCHER } from '../toolchains/open/open-environment';
import { changeScope } from './changes';
import { contextOf } from './context';
import { affectedGraphs, chooseGoals, namedProjects, resolveGraphs, type Goal } from './goals';
import { passedVariables, sourceDateEpoch } from './passed-variables';
import { resolveSide, usesIn, type Passed, type ResolvedSide } from './placements';
import { kernelRefusals, refusedGoals } from './refusals';
import type { WorkspaceSession } from './session';
import { sharedEnvironment, sharingPolicy } from './sharing-policy';
import { projectsOf, readSources } from './sources';
import { recipeDigest } from './step-scripts';
import { targetChoice } from './target-words';

export interface BuildPlan {
  steps: Step[];
  environments: Environment[];
  /** What was asked for. A shard has the steps of only some. */
  goals: { project: string; target: Target }[];
  /** What was asked for and cannot work. */
  skipped?: { project: string; target: Target; reason: string }[];
  /** Warnings from planning. */
  diagnostics: Diagnostic[];
}

/** What an operation adds to the request. */
export interface PlanPurpose extends Pick<PlanInputs, 'packages' | 'unpackaged'> {
  /** Writes nothing to the store. */
  dryRun?: boolean;
  /** Passes on the variables that scripts name, as PkgCreate.py does. */
  inherit?: boolean;
  minSdk?: string;
  /** In place of those that the request names. */
  goals?: Goal[];
  /** Gives the projects that were named their platform, and leaves their dependencies shared. */
  withPlatform?: boolean;
  /** Reads every file anew, and gives the steps keys that no store has. */
  afresh?: boolean;
}

function unknownProjectSettings({ settings, projects }: WorkspaceSession): Diagnostic[] {
  return Object.keys(settings.projects ?? {})
    .filter((name) => !projects.find(name))
    .map((name) => {
      const hint = `${didYouMean(name, projects.folderNames())}Correct the name, or remove these settings.`;
      return warning('missing-project', `There is no project "${name}"`, {
        ...settings.placeOf('projects', name),
        hint,
      });
    });
}

function passedBy({ settings }: WorkspaceSession, request: StepRequest, diagnostics: Diagnostic[]): Passed {
  const read = (...lists: (readonly string[] | undefined)[]): Passed['all'] =>
    passedVariables(
      lists.flatMap((list) => list ?? []),
      diagnostics,
    );
  return {
    all: read(settings.env, request.env),
    ofPackages: read(settings.packageEnv, request.packageEnv),
    ofProjects: new Map(Object.entries(settings.projects ?? {}).map(([name, { env }]) => [name, read(env)])),
  };
}

/** Everything that can be wrong with the request is found here, before anything is deployed or run. */
export async function planRequest(
  session: WorkspaceSession,
  request: StepRequest,
  { dryRun, inherit, minSdk, withPlatform, afresh, goals: given, ...options }: PlanPurpose,
): Promise<BuildPlan> {
  const { catalog, settings, store } = session;
  const { changedSince, depth } = request;

  // 1. The goals, each with a toolchain, and the graph of each target.
  const choice = targetChoice(session, request);
  const scope = changedSince === undefined ? undefined : await changeScope(session, changedSince, request.projects);
  const goals = given ?? chooseGoals(session, choice, scope?.candidates ?? namedProjects(session, request.projects));
  const { environments, diagnostics } = chooseEnvironments(
    goals,
    request.toolchain ?? settings.toolchain ?? 'auto',
    session,
  );
  const toolchainOf = (target: Target): Environment => environments.get(target) as Environment;
  const graphsOf = (some: readonly Goal[]): Graph[] =>
    scope ? affectedGraphs(session, some, scope.changed, depth) : resolveGraphs(session, some, depth);
  const possible = goals.filter(({ target }) => environments.has(target));
  const [whole, passed] = [graphsOf(possible), { ...passedBy(session, request, diagnostics), inherit }];
  const found = [
    diagnostics,
    scope?.diagnostics ?? [],
    unknownProjectSettings(session),
    ...whole.map((graph) => graph.diagnostics),
  ].flat();
  throwIfErrors(found);

  // 2. The sources, and the goals that no provider refuses.
  const sources = await readSources(session, whole.flatMap(projectsOf), { dryRun, afresh });
  const context = contextOf(session, request, sources, await loadLock(session.root, PROVIDERS));
  const uses = whole.flatMap((graph) => usesIn(graph, toolchainOf(graph.target), context, passed));
  const { refused, diagnostics: refusals } = refusedGoals(possible, uses, context, !given);
  throwIfErrors(refusals);
  const remaining = possible.filter((goal) => !refused.has(goal));

  // 3. What the providers give each project, and whether platforms may share its build.
  const whyUnshared = sharingPolicy(session, request, withPlatform ? goals : []);
  const targets = new Map<Target, TargetInputs & Record<'own' | 'shared', ResolvedSide>>();
  for (const graph of refused.size > 0 ? graphsOf(remaining) : whole) {
    const toolchain = toolchainOf(graph.target);
    const common = sharedEnvironment(session, graph.target, toolchain);
    const own = await resolveSide(graph, toolchain, context, { passed, store, minSdk });
    const present = projectsOf(graph).flatMap((name) => sources.get(name) ?? []);
    targets.set(graph.target, {
      graph,
      own,
      shared: common === toolchain ? own : await resolveSide(graph, common, context, { passed, store, minSdk }),
      unshared: new Map(present.map((source) => [source.project.name, whyUnshared(source, toolchain)])),
      watcher: toolchain.toolchain === 'open' ? NETWORK_WATCHER : undefined,
    });
  }
  throwIfErrors(context.diagnostics);

  // 4. The steps.
  const steps = planSteps({
    ...options,
    catalog,
    targets: [...targets.values()],
    sources,
    vouchedFor: Object.entries(settings.projects ?? {}).flatMap(([name, { share }]) => (share ? name : [])),
    recipe: recipeDigest() + (afresh ? randomUUID() : ''),
    epoch: sourceDateEpoch(passed.all),
    offline: request.offline ?? false,
  });
  throwIfErrors(steps.flatMap(({ source, targets: [target] }) => kernelRefusals(source, toolchainOf(target))));
  const used = steps.flatMap(({ source, phase, unshared, ...step }) => {
    const side = phase === 'build' && !unshared ? 'shared' : 'own';
    return step.targets.flatMap((target) => targets.get(target)?.[side].environments.get(source.project.name) ?? []);
  });
  return {
    steps,
    goals: remaining,
    skipped: [...refused].map(([goal, reason]) => ({ ...goal, reason })),
    environments: [...new Set(used)],
    diagnostics: found.concat(refusals, distinct(context.diagnostics)),
  };
}
