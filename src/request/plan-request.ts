import { randomUUID } from 'node:crypto';
import type { BuildPlan } from '../execution/run-plan';
import { readSources } from '../execution/sources';
import { recipeDigest } from '../execution/step-job';
import { throwIfErrors } from '../diagnostics/diagnostic';
import { chooseEnvironments } from '../environment/choose';
import { environmentId } from '../environment/environment';
import { NETWORK_WATCHER } from '../environment/open/open-environment';
import { fakerootPart } from '../environment/open/owners';
import type { Graph } from '../plan/graph';
import { planSteps, type PlanInputs } from '../plan/steps';
import { changeScope } from './changes';
import { namesCompiler } from './compiler-choice';
import { affectedGraphs, chooseGoals, namedProjects, resolveGraphs, type Goal } from './goals';
import { commonLibraries, refusedGoals } from './libraries';
import { inheritedVariables, passedVariables, sourceDateEpoch } from './passed-variables';
import { kernelRefusals, projectEnvironments, unknownProjectSettings } from './project-environments';
import { refusedByLanguage } from './refusals';
import type { StepRequest } from './request';
import { resultFolder, type WorkspaceSession } from './session';
import { sharingPolicy } from './sharing-policy';
import { hiddenDownloads, libraryVariables } from './supplies';
import { targetChoice } from './target-words';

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

/** Everything that can be wrong with the request is found here, before anything is deployed or run. */
export async function planRequest(
  session: WorkspaceSession,
  request: StepRequest,
  { dryRun, inherit, minSdk, withPlatform, afresh, goals: given, ...options }: PlanPurpose,
): Promise<BuildPlan> {
  const { catalog, settings, projects, store } = session;
  const { changedSince, depth } = request;
  const choice = targetChoice(session, request);
  const scope = changedSince === undefined ? undefined : await changeScope(session, changedSince, request.projects);
  const goals = given ?? chooseGoals(session, choice, scope?.candidates ?? namedProjects(session, request.projects));
  const { environments, diagnostics } = chooseEnvironments(
    goals,
    request.toolchain ?? settings.toolchain ?? 'auto',
    session,
  );
  const graphsOf = (some: readonly Goal[]): Graph[] =>
    scope ? affectedGraphs(session, some, scope.changed, depth) : resolveGraphs(session, some, depth);
  const possible = goals.filter(({ target }) => environments.has(target));
  const [whole, libraries] = [graphsOf(possible), commonLibraries(session, request.libraries)];
  const { refused, diagnostics: refusals } = refusedGoals(session, libraries, possible, whole, environments);
  const served = possible.filter((goal) => !refused.has(goal));
  const wanted = refused.size > 0 ? graphsOf(served) : whole;
  const passed = passedVariables([...(settings.env ?? []), ...(request.env ?? [])], diagnostics);
  const stamps = passedVariables([...(settings.packageEnv ?? []), ...(request.packageEnv ?? [])], diagnostics);
  const ofProjects = new Map(
    Object.entries(settings.projects ?? {}).map(([name, { env = [] }]) => [name, passedVariables(env, diagnostics)]),
  );
  const found = diagnostics.concat(
    refusals,
    scope?.diagnostics ?? [],
    unknownProjectSettings(session),
    wanted.flatMap((graph) => graph.diagnostics),
  );
  throwIfErrors(found);

  const sources = await readSources(projects, wanted, {
    store,
    results: resultFolder(session),
    dryRun,
    afresh,
    settings: settings.projects,
    namesCompiler: (project) => namesCompiler(session, project),
  });
  const byLanguage = refusedByLanguage(session, served, wanted, { sources, mustRemain: !given });
  throwIfErrors(byLanguage.diagnostics);
  const remaining = served.filter((goal) => !byLanguage.refused.has(goal));
  const graphs = remaining.length < served.length ? graphsOf(remaining) : wanted;
  throwIfErrors([...sources.values()].flatMap((source) => hiddenDownloads(session, source)));
  const { environmentOf, diagnostics: unlocked } = await projectEnvironments(session, graphs, environments, libraries, {
    sources,
    offline: request.offline,
    passedTo: (project) => ({ ...passed, ...ofProjects.get(project) }),
  });
  const whyUnshared = sharingPolicy(session, request);
  const steps = planSteps({
    ...options,
    catalog,
    graphs,
    sources,
    describe: (target, shared) => ({ ...environmentOf(target, shared).target, minSdk }),
    environmentOf: (target, name, shared) => environmentId(environmentOf(target, shared, name)),
    whyUnshared: (source, target) =>
      withPlatform && goals.some(({ project }) => project === source.project.name)
        ? 'a shell is opened in it'
        : whyUnshared(source, environmentOf(target, false)),
    isVouchedFor: ({ project }) => settings.projects?.[project.name]?.share === true,
    watcherOf: (target) => (environmentOf(target, false).toolchain === 'open' ? NETWORK_WATCHER : undefined),
    recipe: recipeDigest() + (afresh ? randomUUID() : ''),
    passedTo: (source, target, phase) => ({
      ...(environmentOf(target, false, source.project.name).libraries && libraryVariables(target, source.project.name)),
      ...(phase === 'package' &&
        source.setsOwners &&
        environmentOf(target, false, source.project.name).parts.includes(fakerootPart()) && {
          SYNOBUILD_KEEP_OWNERS: 'yes',
        }),
      ...(inherit && inheritedVariables(source, target)),
      ...passed,
      ...ofProjects.get(source.project.name),
      ...(phase === 'package' && stamps),
    }),
    epoch: sourceDateEpoch(passed),
    offline: request.offline ?? false,
  });
  throwIfErrors(steps.flatMap(({ source, targets }) => kernelRefusals(source, environmentOf(targets[0], false))));
  const used = steps.flatMap(({ source, targets, phase, unshared }) =>
    targets.map((target) => environmentOf(target, phase === 'build' && !unshared, source.project.name)),
  );
  return {
    steps,
    goals: remaining,
    skipped: [...refused, ...byLanguage.refused].map(([goal, reason]) => ({ ...goal, reason })),
    environments: [...new Set(used)],
    diagnostics: found.concat(byLanguage.diagnostics, unlocked),
  };
}
