import type { Command } from 'commander';
import { Fault } from '../diagnostics/diagnostic';
import { nearNames } from '../diagnostics/suggest';

const NO_SUCH_PROJECT = ['missing-project', 'no-workspace'];

/** `build` is the default command, so a mistyped command fails as a project. This adds what may have been meant. */
export function withCommandSuggestion(fault: Fault, program: Command): Fault {
  const [word = ''] = program.args;
  const commands = program.commands.map((command) => command.name());
  const [meant] = commands.includes(word) ? [] : nearNames(word, commands);
  const [first, ...rest] = fault.diagnostics;
  // A fault with a file is about a line of depends.
  if (!meant || !first || first.file || !NO_SUCH_PROJECT.includes(first.code)) return fault;
  const hint = `Did you mean the command "synobuild ${meant}"? ${first.hint ?? ''}`;
  return new Fault(fault.exitCode, [{ ...first, hint }, ...rest]);
}
