import { Option, type Command } from 'commander';
import { keysOf, runBuild } from '../build/build';
import { lastFailure } from '../build/failures';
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

/** Commander drops the `--`, so only the raw line tells whether a project stands before it. */
function splitOperands(operands: readonly string[]): { names: string[]; command: string[] } {
  const dashes = process.argv.indexOf('--');
  const named = dashes >= 0 && process.argv.length - dashes - 1 === operands.length ? 0 : 1;
  return { names: operands.slice(0, named), command: operands.slice(named) };
}

async function shell(operands: readonly string[], flags: ShellFlags, invocation: Invocation): Promise<void> {
  const { names, command } = splitOperands(operands);
  const session = await openWorkspace(flags);
  const plan = await planBuild(
    session,
    flags,
    names,
    flags.phase === 'package' ? { packages: 'release' } : { packages: 'none', withPlatform: !flags.failed },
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
    throw usageFault('no-install', `${step.source.project.name} has no install script`, { hint: 'Leave --phase out.' });
  }

  const progress = new Progress(flags.verbose ?? false);
  const options = { ...machineOptions(session, flags), emit: progress.show, signal: invocation.signal };
  try {
    // A step that is not known to fail has to run once, to show where it does.
    const finding = flags.failed && !lastFailure(step, session.store);
    const result = await runBuild({ ...plan, steps: [...stepsBelow(step), ...(finding ? [step] : [])] }, options);
    const failed = result.outcomes.find(({ status }) => status === 'failed');
    invocation.exitCode = result.exitCode;
    if (result.exitCode === EXIT.done || (result.exitCode === EXIT.failed && failed?.step === step)) {
      const stop = flags.failed ? (lastFailure(step, session.store) ?? {}) : undefined;
      if (finding && !failed) progress.show({ type: 'note', text: 'the step does not fail, so it runs to its end' });
      invocation.exitCode = await withLease(session.store, keysOf(plan), () =>
        openShell(step, environment, { command, stop }, options, () => progress.close()),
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
    .argument('[project]', 'a folder of source/ (default: the project that you are in)')
    .argument('[command...]', 'after --, a command to run instead');
  withStepOptions(command)
    .addOption(new Option('--phase <name>', 'the step to open').choices(['build', 'package']).default('build'))
    .option('--failed', 'run the step up to its failure, and open there')
    .action(() => shell(command.args, command.optsWithGlobals(), invocation));
  withExamples(command, 'shell -p x64 -v 5.0 --failed myproject', 'shell -p x64 -v 5.0 myproject -- cat /env.mak');
}
