import type { Generation } from '../../catalog/target';
import { asFault, EXIT, Fault } from '../../diagnostics/diagnostic';
import { printResult } from '../../report/output';
import type { Invocation } from '../invocation';
import { ENV_DEPLOY } from './env-deploy';
import { CommandLine, helpText, type DropInCommand, type DropInRun } from './command-line';
import type { DropIn } from '../../scaffold/drop-in-names';
import { PKG_CREATE } from './pkg-create';
import { projectDepends } from './project-depends';

const COMMANDS: Record<DropIn, DropInCommand> = {
  EnvDeploy: ENV_DEPLOY,
  'PkgCreate.py': PKG_CREATE,
  'ProjDepends.py': projectDepends(5),
  'ProjectDepends.py': projectDepends(7),
};

/** The toolkit's exit code for one of ours. */
function toolkitExitCode(ours: number, code: string | undefined, generation: Generation | undefined): number {
  if (ours === EXIT.done || ours === EXIT.interrupted) return ours;
  if (generation !== 5) return code === 'usage' ? 2 : 1;
  if (ours !== EXIT.usage) return ours === EXIT.failed ? 6 : 4;
  return code === 'missing-project' || code === 'dependency-cycle' ? 5 : 3;
}

export async function runDropIn(name: DropIn, args: readonly string[], invocation: Invocation): Promise<void> {
  const command = COMMANDS[name];
  const flags = [...command.flags, { names: '-h --help', help: 'show this' }];
  const line = new CommandLine(args, flags);
  if (line.has('-h')) return printResult(helpText(`${name} ${command.usage}`, flags));
  const run: DropInRun = { ...invocation, top: process.env.SYNOBUILD_TOP };
  try {
    await command.run(line, run);
    invocation.exitCode = toolkitExitCode(run.exitCode, undefined, run.generation);
  } catch (thrown) {
    const fault = asFault(thrown);
    if (!fault) throw thrown;
    const code = fault.diagnostics.find(({ severity }) => severity === 'error')?.code;
    throw new Fault(toolkitExitCode(fault.exitCode, code, run.generation), fault.diagnostics);
  }
}
