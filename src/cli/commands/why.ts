import type { Command } from 'commander';
import { why } from '../../operations/graphs/why';
import { pathListing } from '../../report/graph/path-listing';
import { printAnswer } from '../../report/output';
import { locationOf, requestOf, wholeNumber, withExamples, withGraphOptions, type Flags } from '../options';

async function whyCommand(project: string, dependency: string, flags: Flags & { maxPaths: number }): Promise<void> {
  const request = { ...requestOf([project], flags), dependency, maxPaths: flags.maxPaths };
  const { diagnostics, ...answer } = await why(locationOf(flags), request);
  printAnswer({ ...pathListing(answer), diagnostics }, flags.json);
}

export function addWhyCommand(program: Command): void {
  const command = program
    .command('why')
    .description('show each path from a project to a dependency, with the line behind every step')
    .argument('<project>')
    .argument('<dependency>');
  withGraphOptions(command, 'changedSince')
    .option('--max-paths <number>', 'list no more than this', wholeNumber(1), 50)
    .action((project: string, dependency: string) => whyCommand(project, dependency, command.optsWithGlobals()));
  withExamples(command, 'why myproject libbar-1.0');
}
