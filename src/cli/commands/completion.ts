import { readFileSync } from 'node:fs';
import { Argument, type Command } from 'commander';
import { loadCatalog } from '../../catalog/load';
import { platformNames } from '../../catalog/select';
import { assetPath } from '../../support/assets';
import { Fault } from '../../diagnostics/diagnostic';
import { printResult } from '../../report/output';
import { withExamples } from '../options';
import { openWorkspaceSession } from '../../resolve/session';

async function projectNames(): Promise<string[]> {
  try {
    // The shell would split or expand any other name.
    return [...(await openWorkspaceSession({})).projects.folderNames()].filter((name) => /^[\w.+-]+$/.test(name));
  } catch (thrown) {
    if (thrown instanceof Fault) return [];
    throw thrown;
  }
}

/** What may follow `before`. Nothing lets the shell offer files. */
async function candidates(program: Command, before: readonly string[], typed: string): Promise<string[]> {
  let command = program;
  for (const word of before) command = command.commands.find((one) => one.name() === word) ?? command;
  const acting = command === program ? (program.commands.find((one) => one.name() === 'build') ?? program) : command;
  const options = [...acting.options, ...program.options];
  const option = options.find(({ short, long, required }) => required && [short, long].includes(before.at(-1) ?? ''));
  if (option?.long === '--platform') {
    const { targets, models } = await loadCatalog();
    const list = typed.slice(0, typed.lastIndexOf(',') + 1);
    const names = [...platformNames(targets), ...new Set(targets.flatMap(({ family }) => family ?? [])), 'all'];
    return [...names, ...(/[A-Z]/.test(typed) ? models.map(({ name }) => name) : [])].map((name) => list + name);
  }
  if (option) return option.long === '--dsm' ? (await loadCatalog()).versions : (option.argChoices ?? []);
  if (typed.startsWith('-')) return [...options.flatMap(({ long, short }) => long ?? short ?? []), '--help'];
  const visible = command.createHelp().visibleCommands(command);
  const subcommands = visible.map((one) => one.name());
  const [argument] = acting.registeredArguments;
  const takesProjects = argument?.name().includes('project');
  return [...subcommands, ...(takesProjects ? await projectNames() : (argument?.argChoices ?? []))];
}

export function addCompletionCommands(program: Command): void {
  const command = program
    .command('completion')
    .description('print the script that completes commands, flags, platforms and projects')
    .addArgument(new Argument('<shell>').choices(['bash', 'zsh']))
    .action((shell: string) => printResult(readFileSync(assetPath('src/cli/commands', `completion.${shell}`), 'utf8')));
  withExamples(command, 'completion bash > ~/.local/share/bash-completion/completions/synobuild');

  program
    .command('complete', { hidden: true })
    .argument('[word...]')
    .action(async (words: string[]) => {
      const typed = words.at(-1) ?? '';
      const found = (await candidates(program, words.slice(0, -1), typed)).filter((word) => word.startsWith(typed));
      printResult([...new Set(found)].map((word) => `${word}\n`).join(''));
    });
}
