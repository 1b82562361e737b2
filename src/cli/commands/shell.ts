import { Option, type Command } from 'commander';
import { shell, type ShellRequest } from '../../operations/shell';
import { locationOf, requestOf, withExamples, withStepOptions, type Flags } from '../options';
import { withProgress, type Invocation } from '../invocation';
import { summarise } from '../summarise';

interface ShellFlags extends Flags {
  phase: ShellRequest['phase'];
  failed?: boolean;
}

/** Commander drops the `--`, so only the raw line tells whether a project stands before it. */
function splitOperands(operands: readonly string[]): { names: string[]; command: string[] } {
  const dashes = process.argv.indexOf('--');
  const named = dashes >= 0 && process.argv.length - dashes - 1 === operands.length ? 0 : 1;
  return { names: operands.slice(0, named), command: operands.slice(named) };
}

async function shellCommand(operands: readonly string[], flags: ShellFlags, invocation: Invocation): Promise<void> {
  const { names, command } = splitOperands(operands);
  const request = { ...requestOf(names, flags), phase: flags.phase, atFailure: flags.failed ?? false, command };
  const ended = await withProgress(invocation, flags.verbose, (observer, clear) =>
    shell(locationOf(flags), request, observer, clear),
  );
  invocation.exitCode = typeof ended === 'number' ? ended : summarise(ended, request, flags);
}

export function addShellCommand(program: Command, invocation: Invocation): void {
  const command = program
    .command('shell')
    .description("open a shell where a project's step starts, with its dependencies built")
    .argument('[project]', 'a folder of source/ (default: the project that you are in)')
    .argument('[command...]', 'after --, a command to run instead');
  withStepOptions(command, 'changedSince')
    .addOption(new Option('--phase <name>', 'the step to open').choices(['build', 'package']).default('build'))
    .option('--failed', 'run the step up to its failure, and open there')
    .action(() => shellCommand(command.args, command.optsWithGlobals(), invocation));
  withExamples(command, 'shell -p x64 -v 5.0 --failed myproject', 'shell -p x64 -v 5.0 myproject -- cat /env.mak');
}
