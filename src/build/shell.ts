import { once } from '../core/memo';
import { deploy } from '../environment/deployments';
import type { Environment } from '../environment/environment';
import type { Step } from '../plan/steps';
import { chooseRunner } from '../runner/choose';
import type { BuildOptions } from './build';
import { storeSource } from './sources';
import { sourcesPresent, STEP_SCRIPTS, stepFiles, stepLayers, stepScripts } from './step-job';

/** Hands our terminal to a shell or command in the state that a step starts from. The steps below must be stored. */
export async function openShell(
  step: Step,
  environment: Environment,
  { command, afterScripts }: { command: readonly string[]; afterScripts?: boolean },
  options: Pick<BuildOptions, 'store' | 'runner' | 'makeJobs' | 'offline' | 'emit' | 'signal'>,
  onReady: () => void,
): Promise<number> {
  const { store, signal } = options;
  const connect = once(() => chooseRunner(options.runner, store));
  const root = await deploy(environment, { ...options, runner: connect });
  for (const source of sourcesPresent(step)) await storeSource(source, store, signal);
  const runner = await connect();
  onReady();
  return runner.run({
    root,
    files: stepFiles(step, { makeJobs: options.makeJobs, cpus: 0, recompile: false }),
    layers: stepLayers(step, store),
    command: [
      'env',
      `TERM=${process.env.TERM ?? 'dumb'}`,
      '/bin/bash',
      `${STEP_SCRIPTS}/shell.sh`,
      afterScripts ? stepScripts(step).join(' ') : '',
      ...command,
    ],
    network: !options.offline,
    signal,
  });
}
