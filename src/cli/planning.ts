import { availableParallelism } from 'node:os';
import type { BuildOptions, BuildPlan } from '../build/build';
import { readSources } from '../build/sources';
import { recipeDigest } from '../build/step-job';
import { throwIfErrors } from '../core/diagnostic';
import { chooseEnvironments } from '../environment/choose';
import { environmentId } from '../environment/environment';
import { planSteps, type PlanInputs } from '../plan/steps';
import { changeScope } from './changes';
import { affectedGraphs, chooseGoals, depthOf, namedProjects, resolveGraphs, targetChoice, type Goal } from './goals';
import type { StepFlags } from './options';
import { inheritedVariables, passedVariables, sourceDateEpoch } from './passed-variables';
import { kernelRefusals, projectEnvironments, unknownProjectSettings } from './project-environments';
import { resultFolder, type WorkspaceSession } from './session';
import { sharingPolicy } from './sharing';

export interface PlanOptions extends Pick<PlanInputs, 'packages' | 'unpackaged'> {
  /** Passes on the variables that scripts name, as PkgCreate.py does. */
  inherit?: boolean;
  minSdk?: string;
  /** In place of what the flags choose. */
  goals?: Goal[];
  /** Gives the projects that were named their platform, and leaves their dependencies shared. */
  withPlatform?: boolean;
}

/** Everything that can be wrong with the request is found here, before anything is deployed or run. */
export async function planBuild(
  session: WorkspaceSession,
  flags: StepFlags,
  typed: readonly string[],
  { inherit, minSdk, withPlatform, goals: given, ...options }: PlanOptions,
): Promise<BuildPlan> {
  const { catalog, settings, projects, store } = session;
  const choice = targetChoice(session, flags);
  const scope = flags.changedSince === undefined ? undefined : await changeScope(session, typed, flags.changedSince);
  const goals = given ?? chooseGoals(session, choice, scope?.candidates ?? namedProjects(session, typed));
  const { environments, diagnostics } = chooseEnvironments(
    goals,
    flags.toolchain ?? settings.toolchain ?? 'auto',
    session,
  );
  const served = goals.filter(({ target }) => environments.has(target));
  const depth = depthOf(flags);
  const graphs = scope ? affectedGraphs(session, served, depth, scope.changed) : resolveGraphs(session, served, depth);
  const passed = passedVariables([...(settings.env ?? []), ...(flags.env ?? [])], diagnostics);
  const stamps = passedVariables([...(settings.packageEnv ?? []), ...(flags.packageEnv ?? [])], diagnostics);
  const ofProjects = new Map(
    Object.entries(settings.projects ?? {}).map(([name, { env = [] }]) => [name, passedVariables(env, diagnostics)]),
  );
  const found = diagnostics.concat(
    scope?.diagnostics ?? [],
    unknownProjectSettings(session),
    graphs.flatMap((graph) => graph.diagnostics),
  );
  throwIfErrors(found);

  const sources = await readSources(projects, graphs, { store, results: resultFolder(session), dryRun: flags.dryRun });
  const environmentOf = await projectEnvironments(session, graphs, environments);
  const whyUnshared = sharingPolicy(session, flags);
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
    recipe: recipeDigest(),
    passedTo: (source, target, phase) => ({
      ...(inherit && inheritedVariables(source, target)),
      ...passed,
      ...ofProjects.get(source.project.name),
      ...(phase === 'package' && stamps),
    }),
    epoch: sourceDateEpoch(passed),
    offline: flags.offline ?? false,
  });
  throwIfErrors(steps.flatMap(({ source, targets }) => kernelRefusals(source, environmentOf(targets[0], false))));
  const used = steps.flatMap(({ source, targets, phase, unshared }) =>
    targets.map((target) => environmentOf(target, phase === 'build' && !unshared, source.project.name)),
  );
  return { steps, goals: served, environments: [...new Set(used)], diagnostics: found };
}

/** The options that `build` and `shell` have in common. */
export function machineOptions(
  { store, settings }: WorkspaceSession,
  flags: StepFlags,
): Pick<BuildOptions, 'store' | 'runner' | 'jobs' | 'makeJobs' | 'offline'> {
  const jobs = flags.jobs ?? settings.jobs ?? availableParallelism();
  return {
    store,
    runner: flags.runner ?? settings.runner ?? 'auto',
    jobs,
    makeJobs: jobs,
    offline: flags.offline ?? false,
  };
}

/** Keeps what shapes the step. A variable's value may be a secret, so only its name is repeated. */
export function reopeningFlags(flags: StepFlags): string[] {
  return [
    ...(flags.C === undefined ? [] : ['-C', flags.C]),
    ...(flags.runner ? ['--runner', flags.runner] : []),
    ...(flags.toolchain ? ['--toolchain', flags.toolchain] : []),
    ...(flags.deps === false ? ['--no-deps'] : flags.depth ? ['-x', String(flags.depth)] : []),
    ...(flags.share === false ? ['--no-share'] : []),
    ...(flags.offline ? ['--offline'] : []),
    ...(flags.packageEnv ?? []).flatMap((item) => ['--package-env', item.split('=')[0] ?? item]),
    ...(flags.env ?? []).flatMap((item) => ['-E', item.split('=')[0] ?? item]),
  ];
}
