import type { Command } from 'commander';
import { runBuild, type BuildOptions, type BuildPlan, type BuildResult } from '../build/build';
import { shellWord } from '../core/text';
import type { Step } from '../plan/steps';
import { printBuildSummary } from '../report/build-summary';
import { Progress } from '../report/progress';
import { openSharedCache, shardOf, withDistributionOptions, type DistributionFlags } from './distribution';
import { lintingFor } from './linting';
import {
  wholeNumber,
  withChangeOption,
  withExamples,
  withLintOptions,
  withStepOptions,
  type StepFlags,
} from './options';
import { machineOptions, planBuild, reopeningFlags, type PlanOptions } from './planning';
import { openWorkspace, resultFolder, type Invocation, type WorkspaceSession } from './session';
import { signerFor, withSigningOptions, type SigningFlags } from './signing';

export interface BuildFlags extends StepFlags, SigningFlags, DistributionFlags {
  sign?: boolean;
  keepGoing?: boolean;
  force?: boolean;
  strict?: boolean;
  timeout?: number;
  package: boolean;
  debugPackage?: boolean;
}

export function summarise(result: BuildResult, flags: StepFlags): void {
  const shellCommand = ({ targets: [{ platform, dsm }], phase, source }: Step): string => {
    const step = ['-p', platform, '-v', dsm, ...(phase === 'package' ? ['--phase', phase] : [])];
    return ['synobuild', 'shell', ...reopeningFlags(flags), ...step, '--failed', source.project.name]
      .map(shellWord)
      .join(' ');
  };
  const { json = false, verbose = false, dryRun = false } = flags;
  printBuildSummary(result, { json, verbose, dryRun, shellCommand });
}

export function packagesOf(flags: BuildFlags): PlanOptions['packages'] {
  return !flags.package ? 'none' : flags.debugPackage ? 'release-and-debug' : 'release';
}

export async function buildOptions(
  session: WorkspaceSession,
  flags: BuildFlags,
  plan: BuildPlan,
  signal: AbortSignal,
): Promise<Omit<BuildOptions, 'emit'>> {
  const { keepGoing, force, dryRun, strict, explain } = flags;
  return {
    ...machineOptions(session, flags),
    ...{ keepGoing, force, dryRun, strict, explain, signal },
    linting: lintingFor(session, flags),
    sign: flags.sign && !dryRun ? await signerFor(session, flags, plan) : undefined,
    shared: await openSharedCache(session, flags, signal),
    timeoutSeconds: flags.timeout,
    timeouts: Object.fromEntries(
      Object.entries(session.settings.projects ?? {}).map(([name, { timeout }]) => [name, timeout]),
    ),
    results: resultFolder(session),
  };
}

async function build(names: string[], flags: BuildFlags, invocation: Invocation): Promise<void> {
  const session = await openWorkspace(flags);
  const plan = shardOf(await planBuild(session, flags, names, { packages: packagesOf(flags) }), flags);
  const options = await buildOptions(session, flags, plan, invocation.signal);
  const progress = new Progress(flags.verbose ?? false);
  const result = await runBuild(plan, { ...options, emit: progress.show }).finally(() => progress.close());
  summarise(result, flags);
  invocation.exitCode = result.exitCode;
}

/** Those that `build` and `nightly` have in common. */
export function withBuildOptions(command: Command): Command {
  withStepOptions(command)
    .option('--force', 'run every step, even if its result is stored')
    .option('--dry-run', 'show the steps and run none')
    .option('--explain', 'say why each step runs, and why it is not shared')
    .option('--strict', 'fail on every command that fails unguarded')
    .option('--timeout <seconds>', 'fail a step that runs longer', wholeNumber(1))
    .option('--no-package', 'build, but run no install script')
    .option('--debug-package', 'also make an unstripped _debug.spk');
  return withSigningOptions(
    withDistributionOptions(withLintOptions(command)).option('--sign', 'sign the packages for DSM 5 and 6'),
  );
}

export function addBuildCommand(program: Command, invocation: Invocation): void {
  const command = program
    .command('build', { isDefault: true })
    .description('build projects and leave their packages in result_spk/ (the default command)')
    .argument('[project...]', 'folders of source/ (default: the project that you are in)');
  withChangeOption(withBuildOptions(command))
    .option('-k, --keep-going', 'after a failure, build all that does not depend on it')
    .action((names: string[]) => build(names, command.optsWithGlobals(), invocation));
  withExamples(command, '-p x64 -v 5.0 myproject', '-p armv8,avoton -v 7.2 --keep-going myproject');
}
