import { InvalidArgumentError, Option, type Command } from 'commander';
import { TIMESTAMP_TIMEOUT_SECONDS } from '../request/signer';
import { KEY_VARIABLE } from '../spk/signing/settings';
import { parseSize } from '../text/size';
import { LEAST_LIMIT, LINT_MODES, RUNNERS, TOOLCHAINS } from '../workspace/setting-values';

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

function limit(value: string): number {
  const bytes = parseSize(value) ?? 0;
  if (bytes < LEAST_LIMIT) throw new InvalidArgumentError('Give a size from 10M up, such as 4G.');
  return bytes;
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

function withLintOptions(command: Command): Command {
  return withIgnoreOption(
    command.addOption(new Option('--lint <mode>', 'what findings in packages do (default: warn)').choices(LINT_MODES)),
  );
}

export function withStepOptions(command: Command): Command {
  return withMachineOptions(withGraphOptions(command))
    .option('-E, --env <name[=value]>', 'pass a variable to the scripts', append)
    .option('--package-env <name[=value]>', 'pass one to install scripts alone, such as a build number', append)
    .option('--library <names>', 'give every project these libraries from Debian', append)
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

export function withSigningOptions(command: Command): Command {
  return command
    .option(
      '--keydir <folder>',
      `GnuPG's folder of keys (default: the key in ${KEY_VARIABLE}, else GnuPG's own folder)`,
    )
    .option('--keyfpr <fingerprint>', 'the key to sign with (default: the first)')
    .option('--timestamp-server <url|none>', "default: that of synobuild.yaml, else Synology's")
    .option(
      '--timestamp-timeout <seconds>',
      `for each of three attempts (default: ${TIMESTAMP_TIMEOUT_SECONDS})`,
      wholeNumber(1),
    );
}

function shardArgument(text: string): { index: number; count: number } {
  const [index = 0, count = 0] = (/^(\d{1,4})\/(\d{1,4})$/.exec(text)?.slice(1) ?? []).map(Number);
  if (index < 1 || index > count) throw new InvalidArgumentError('Give I/N, with I from 1 to N.');
  return { index, count };
}

function withDistributionOptions(command: Command): Command {
  return command
    .option(
      '--cache <oci://host/repo|none>',
      'share results through a registry (default: SYNOBUILD_CACHE, else that of synobuild.yaml)',
    )
    .option('--cache-read-only', 'send nothing to it')
    .option('--shard <i/n>', 'do only this part of the plan', shardArgument);
}

/** Those that `build` and `nightly` have in common. */
export function withBuildOptions(command: Command): Command {
  withStepOptions(command)
    .option('--force', 'run every step, even if its result is stored')
    .option('--dry-run', 'show the steps and run none')
    .option('--explain', 'say why each step runs, and why it is not shared')
    .option('--profile <file>', 'write a trace of the run, for Perfetto')
    .option('--strict', 'fail on every command that fails unguarded')
    .option('--timeout <seconds>', 'fail a step that runs longer', wholeNumber(1))
    .option('--step-memory <size>', 'fail a step that uses more memory, such as 4G', limit)
    .option('--step-disk <size>', 'fail a step that writes more, such as 20G', limit)
    .addOption(
      new Option('--update', 'first write synobuild.lock anew, with the versions of today').conflicts([
        'dryRun',
        'offline',
      ]),
    )
    .option('--sbom', "write an SBOM and the libraries' licences beside each package")
    .option('--no-package', 'build, but run no install script')
    .option('--debug-package', 'also make an unstripped _debug.spk');
  return withSigningOptions(
    withDistributionOptions(withLintOptions(command)).option('--sign', 'sign the packages for DSM 5 and 6'),
  );
}
