import { Option, type Command } from 'commander';
import { keysOf, runBuild } from '../build/build';
import { openShell } from '../build/shell';
import { EXIT, usageFault } from '../core/diagnostic';
import { environmentId } from '../environment/environment';
import type { Phase } from '../plan/compiler-variables';
import { stepsBelow } from '../plan/steps';
import { Progress } from '../report/progress';
import { withLease } from '../store/lease';
import { summarise } from './build';
import { withExamples, withStepOptions, type StepFlags } from './options';
import { machineOptions, planBuild } from './planning';
import { openWorkspace, type Invocation } from './session';

interface ShellFlags extends StepFlags {
  phase: Phase;
  failed?: boolean;
}

async function shell(name: string, command: string[], flags: ShellFlags, invocation: Invocation): Promise<void> {
  const session = await openWorkspace(flags);
  const plan = await planBuild(
    session,
    flags,
    [name],
    flags.phase === 'package' ? { packages: 'release' } : { packages: 'none', withPlatform: true },
  );
  const step = plan.steps.at(-1);
  const environment = plan.environments.find((candidate) => environmentId(candidate) === step?.environment);
  const targets = new Set(plan.steps.flatMap((one) => one.targets));
  if (!step || !environment || targets.size > 1) {
    throw usageFault('several-targets', 'A shell opens on one platform of one DSM version', {
      hint: 'Name them with -p and -v.',
    });
  }
  if (step.phase !== flags.phase) {
    throw usageFault('no-install', `${name} has no install script`, { hint: 'Leave --phase out.' });
  }

  const progress = new Progress(flags.verbose ?? false);
  const options = { ...machineOptions(session, flags), emit: progress.show, signal: invocation.signal };
  try {
    const result = await runBuild({ ...plan, steps: stepsBelow(step) }, options);
    invocation.exitCode = result.exitCode;
    if (result.exitCode === EXIT.done) {
      invocation.exitCode = await withLease(session.store, keysOf(plan), () =>
        openShell(step, environment, { command, afterScripts: flags.failed }, options, () => progress.close()),
      );
    } else {
      progress.close();
      summarise(result, flags);
    }
  } finally {
    progress.close();
  }
}

export function addShellCommand(program: Command, invocation: Invocation): void {
  const command = program
    .command('shell')
    .description("open a shell where a project's step starts, with its dependencies built")
    .argument('<project>')
    .argument('[command...]', 'after --, a command to run instead');
  withStepOptions(command)
    .addOption(new Option('--phase <name>', 'the step to open').choices(['build', 'package']).default('build'))
    .option('--failed', "first run the step's scripts, and open in the state that they leave")
    .action((name: string, words: string[]) => shell(name, words, command.optsWithGlobals(), invocation));
  withExamples(command, 'shell -p x64 -v 5.0 myproject', 'shell -p x64 -v 5.0 myproject -- cat /env.mak');
}
