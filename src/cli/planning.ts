import { availableParallelism } from 'node:os';
import type { BuildOptions, BuildPlan } from '../build/build';
import { readSources } from '../build/sources';
import { recipeDigest } from '../build/step-job';
import { throwIfErrors, usageFault, warning, type Diagnostic } from '../core/diagnostic';
import { FIXED_EPOCH } from '../core/tar';
import { chooseEnvironments } from '../environment/choose';
import type { Variables } from '../plan/compiler-variables';
import { planSteps, type PlanInputs } from '../plan/steps';
import { VARIABLE_NAME } from '../workspace/settings';
import { changeScope } from './changes';
import { affectedGraphs, chooseGoals, depthOf, namedProjects, resolveGraphs, targetChoice } from './goals';
import type { StepFlags } from './options';
import { resultFolder, type WorkspaceSession } from './session';

/** A bare name takes its value from our own environment. */
function passedVariables(items: readonly string[], diagnostics: Diagnostic[]): Variables {
  const passed = new Map<string, string>();
  for (const item of items) {
    const [name = '', ...rest] = item.split('=');
    if (!VARIABLE_NAME.test(name)) {
      throw usageFault('bad-variable', `"${name}" is not the name of a variable`, {
        hint: 'Write -E NAME or -E NAME=VALUE.',
      });
    }
    const value = rest.length > 0 ? rest.join('=') : process.env[name];
    if (value !== undefined) passed.set(name, value);
    else
      diagnostics.push(
        warning('unset-variable', `${name} is not set, so it is not passed`, {
          hint: `Export it, or pass -E ${name}=VALUE.`,
        }),
      );
  }
  return Object.fromEntries([...passed].sort(([a], [b]) => (a < b ? -1 : 1)));
}

function sourceDateEpoch(passed: Variables): number {
  const text = passed.SOURCE_DATE_EPOCH ?? process.env.SOURCE_DATE_EPOCH;
  if (!text) return FIXED_EPOCH;
  if (/^\d{1,10}$/.test(text) && Number(text) < 2 ** 31) return Number(text);
  throw usageFault('bad-variable', `SOURCE_DATE_EPOCH is "${text}"`, {
    hint: 'Set it to seconds since 1970, or unset it.',
  });
}

/** Everything that can be wrong with the request is found here, before anything is deployed or run. */
export async function planBuild(
  session: WorkspaceSession,
  flags: StepFlags,
  typed: readonly string[],
  packages: PlanInputs['packages'],
): Promise<BuildPlan> {
  const { catalog, settings, projects, store } = session;
  const choice = targetChoice(session, flags);
  const scope = flags.changedSince === undefined ? undefined : await changeScope(session, typed, flags.changedSince);
  const goals = chooseGoals(session, choice, scope?.candidates ?? namedProjects(session, typed));
  const { environments, diagnostics } = chooseEnvironments(goals, flags.toolchain ?? settings.toolchain ?? 'auto');
  const served = goals.filter(({ target }) => environments.has(target));
  const depth = depthOf(flags);
  const graphs = scope ? affectedGraphs(session, served, depth, scope.changed) : resolveGraphs(session, served, depth);
  const passed = passedVariables([...(settings.env ?? []), ...(flags.env ?? [])], diagnostics);
  const found = diagnostics.concat(
    scope?.diagnostics ?? [],
    graphs.flatMap((graph) => graph.diagnostics),
  );
  throwIfErrors(found);

  const steps = planSteps({
    catalog,
    graphs,
    sources: await readSources(projects, graphs, [resultFolder(session), store.root]),
    environmentOf: (target) => environments.get(target)?.parts.join() ?? '',
    recipe: recipeDigest(),
    passed,
    epoch: sourceDateEpoch(passed),
    offline: flags.offline ?? false,
    packages,
  });
  return { steps, environments, diagnostics: found };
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
    ...(flags.offline ? ['--offline'] : []),
    ...(flags.env ?? []).flatMap((item) => ['-E', item.split('=')[0] ?? item]),
  ];
}
