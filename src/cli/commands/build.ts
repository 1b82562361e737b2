import { Option, type Command } from 'commander';
import { openWorkspace } from '../../api';
import { printNote } from '../../report/output';
import { displayPath } from '../../report/style';
import { shellWord } from '../../support/text';
import { requestOf, withBuildOptions, withExamples, type Flags } from '../options';
import { withProgress, type Invocation } from '../invocation';
import { summarise } from '../summarise';

async function build(names: string[], flags: Flags & { watch?: boolean }, invocation: Invocation): Promise<void> {
  const request = requestOf(names, flags);
  if (flags.watch) return (await import('../watching')).buildOnChanges(request, flags, invocation);
  const result = await withProgress(invocation, flags.verbose, async (observer) => {
    const workspace = await openWorkspace(flags.C);
    return flags.dryRun ? workspace.plan(request, observer) : workspace.build(request, observer);
  });
  invocation.exitCode = summarise(result, request, flags);
  const made = result.packages.find(({ path }) => path.endsWith('.spk'));
  if (!invocation.hasDeployedFirst || !result.ok || !made || flags.json) return;
  const file = shellWord(displayPath(made.path));
  printNote(
    `Next, try it on a simulated NAS: synobuild rehearse ${file}\nOr put it on yours: synobuild install USER@NAS ${file}`,
  );
}

export function addBuildCommand(program: Command, invocation: Invocation): void {
  const command = program
    .command('build', { isDefault: true })
    .description('build projects and leave their packages in result_spk/ (the default command)')
    .argument('[project...]', 'folders of source/ (default: the project that you are in)');
  withBuildOptions(command)
    .addOption(new Option('-w, --watch', 'build again whenever a source changes').conflicts(['dryRun', 'update']))
    .action((names: string[]) => build(names, command.optsWithGlobals(), invocation));
  withExamples(command, '-p x64 -v 5.0 myproject', '-p armv8,avoton -v 7.2 --keep-going myproject');
}
