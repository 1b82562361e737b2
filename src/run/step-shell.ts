import { once } from '../support/memo';
import { deploy } from '../toolchains/deployments';
import type { Environment } from '../toolchains/environment';
import { sourcesPresent, type Step } from '../plan/steps';
import { STEP_SCRIPTS } from '../resolve/step-scripts';
import { chooseRunner } from '../runner/choose';
import { compilerCacheKey } from '../store/compiler-caches';
import type { RunOptions } from './run-plan';
import { currentRoot } from './on-demand';
import { storeSource } from './sources';
import { replayFiles, stepFiles, stepLayers } from './step-job';
import type { StopPoint } from './verdict/judge';

/** Hands our terminal to a shell or command where a step starts, or at `stop`. The steps below must be stored. */
export async function openShell(
  step: Step,
  environment: Environment,
  { command, stop }: { command: readonly string[]; stop?: StopPoint },
  options: Pick<RunOptions, 'store' | 'runner' | 'makeJobs' | 'offline' | 'emit' | 'signal'>,
  onReady: () => void,
): Promise<number> {
  const { store, signal } = options;
  const connect = once(() => chooseRunner(options.runner, store, options));
  const { root } = currentRoot(
    environment,
    await deploy(environment, { ...options, runner: connect, whole: true }),
    store,
  );
  for (const source of sourcesPresent(step)) await storeSource(source, store, signal);
  const runner = await connect();
  onReady();
  return runner.run({
    root,
    files: [
      ...stepFiles(step, { makeJobs: options.makeJobs, cpus: 0, recompile: false, absent: [] }),
      ...(stop ? replayFiles(step, stop) : []),
    ],
    layers: stepLayers(step, store),
    command: ['env', `TERM=${process.env.TERM ?? 'dumb'}`, '/bin/bash', `${STEP_SCRIPTS}/shell.sh`, ...command],
    cache: compilerCacheKey(step.source.project.folder),
    network: !options.offline,
    signal,
  });
}
