import { InvalidArgumentError, Option, type Command } from 'commander';
import { LINT_MODES, RUNNERS, TOOLCHAINS } from '../workspace/settings';

export interface CommonFlags {
  C?: string;
  json?: boolean;
  verbose?: boolean;
}

export interface TargetFlags extends CommonFlags {
  platform?: string[];
  dsm?: string[];
}

export interface GraphFlags extends TargetFlags {
  section?: string;
  depth?: number;
  deps?: boolean;
  changedSince?: string;
}

export interface MachineFlags extends CommonFlags {
  runner?: (typeof RUNNERS)[number];
  toolchain?: (typeof TOOLCHAINS)[number];
  offline?: boolean;
}

export interface StepFlags extends GraphFlags, MachineFlags {
  env?: string[];
  packageEnv?: string[];
  jobs?: number;
  share?: boolean;
  dryRun?: boolean;
  explain?: boolean;
  lint?: (typeof LINT_MODES)[number];
  ignore?: string[];
}

export function append(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

export function wholeNumber(least: number): (value: string) => number {
  return (value) => {
    if (!/^\d{1,6}$/.test(value) || Number(value) < least)
      throw new InvalidArgumentError(`Give a number from ${least} up.`);
    return Number(value);
  };
}

export function withTargetOptions(command: Command): Command {
  return command
    .option('-p, --platform <names>', 'platforms, families or models, separated by commas or spaces, or "all"', append)
    .option('-v, --dsm <versions>', 'DSM versions, such as 7.2', append);
}

export function withGraphOptions(command: Command): Command {
  return withTargetOptions(command)
    .option('-e, --section <name>', 'take DSM versions from this section of depends (default: "default")')
    .option('-x, --depth <level>', 'dependency depth: 0 is all (the default), 1 is direct ones', wholeNumber(0))
    .addOption(new Option('--no-deps', 'take no dependencies').conflicts('depth'));
}

export function withChangeOption(command: Command): Command {
  return command.option('--changed-since <git-ref>', 'only the projects that changes since this commit affect');
}

export function withRunnerOptions(command: Command): Command {
  return command
    .addOption(new Option('--runner <name>', 'where containers run (default: auto)').choices(RUNNERS))
    .option('--offline', 'download nothing, and give scripts no network');
}

export function withMachineOptions(command: Command): Command {
  return withRunnerOptions(command).addOption(
    new Option('--toolchain <name>', 'which compilers (default: auto)').choices(TOOLCHAINS),
  );
}

export function withIgnoreOption(command: Command): Command {
  return command.option('--ignore <rules>', 'turn these lint rules off', append);
}

export function withLintOptions(command: Command): Command {
  return withIgnoreOption(
    command.addOption(new Option('--lint <mode>', 'what findings in packages do (default: warn)').choices(LINT_MODES)),
  );
}

export function withStepOptions(command: Command): Command {
  return withMachineOptions(withGraphOptions(command))
    .option('-E, --env <name[=value]>', 'pass a variable to the scripts', append)
    .option('--package-env <name[=value]>', 'pass one to install scripts alone, such as a build number', append)
    .option('--no-share', 'build for each platform by itself, even where they compile alike')
    .option(
      '-j, --jobs <number>',
      'CPUs to use, for steps and their compilers together (default: all)',
      wholeNumber(1),
    );
}

export function withExamples(command: Command, ...examples: string[]): Command {
  return command.addHelpText('after', `\nExamples:\n${examples.map((example) => `  synobuild ${example}`).join('\n')}`);
}
