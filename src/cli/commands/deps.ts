import { Option, type Command } from 'commander';
import { openWorkspace } from '../../api';
import { targetName } from '../../catalog/target';
import { librariesOf, orderListing } from '../../report/graph/order-listing';
import { printAnswer, printNote } from '../../report/output';
import { levels, requestOf, withExamples, withGraphOptions, type Flags } from '../options';

async function deps(names: string[], flags: Flags & { reverse?: number }): Promise<void> {
  const request = { ...requestOf(names, flags), dependents: flags.reverse };
  const graph = await (await openWorkspace(flags.C)).graph(request);
  if (graph.fromDeployed && !flags.json) {
    const deployed = graph.targets.flatMap(({ dsm, platform }) => (platform ? targetName({ dsm, platform }) : []));
    printNote(`For what is deployed: ${deployed.join(', ')}`);
  }
  // Not on stdout, where each line is a project that can be built.
  for (const { name, library } of flags.json ? [] : librariesOf(graph)) printNote(`${name} is the library ${library}`);
  printAnswer(orderListing(graph), flags.json);
}

export function addDepsCommand(program: Command): void {
  const command = program
    .command('deps')
    .description('print the build order, one project a line')
    .argument('[project...]', 'default: the project that you are in');
  const reverse = new Option('-r, --reverse <level>', 'list dependents instead: 0 is all, 1 is direct ones');
  withGraphOptions(command)
    .addOption(reverse.argParser(levels).conflicts(['depth', 'deps', 'changedSince']))
    .action((names: string[]) => deps(names, command.optsWithGlobals()));
  withExamples(command, 'deps -p armada38x myproject', 'deps -r 0 libfoo-1.0', 'deps --changed-since origin/main');
}
