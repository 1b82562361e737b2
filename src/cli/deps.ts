import { Option, type Command } from 'commander';
import { targetName } from '../catalog/target';
import { throwIfErrors, warning, type Diagnostic } from '../core/diagnostic';
import type { Graph } from '../plan/graph';
import { combinedOrder } from '../plan/overview';
import { affectedBy, buildEdges, withDependents } from '../plan/reach';
import { orderListing } from '../report/graph/order-listing';
import { printAnswer, printNote } from '../report/output';
import { changeScope } from './changes';
import { affectedGraphs, depthOf, namedProjects, resolveGraphs, targetChoice, type Goal } from './goals';
import { Inspection, isPlatformless } from './inspection';
import { wholeNumber, withChangeOption, withExamples, withGraphOptions, type GraphFlags } from './options';
import { openWorkspace, type WorkspaceSession } from './session';

interface DepsFlags extends GraphFlags {
  reverse?: number;
}

interface Selection {
  graphs: Graph[];
  /** What to list of each graph. Absent for all of it. */
  shown?: Set<string>[];
  diagnostics: Diagnostic[];
}

/** Dependents can be anywhere, so every project is read. A fault in one that is not listed is only a warning. */
function dependents(session: WorkspaceSession, goals: readonly Goal[], depth: number): Selection {
  const { projects } = session;
  const targets = [...new Set(goals.map(({ target }) => target))];
  const everyone = targets.flatMap((target) => projects.names().map((project) => ({ target, project, named: false })));
  const graphs = resolveGraphs(session, [...goals, ...everyone], Infinity);
  const shown = graphs.map((graph) => {
    const asked = goals.filter(({ target }) => target === graph.target).map(({ project }) => project);
    return withDependents(asked, buildEdges(graph), depth || Infinity);
  });
  const folders = new Set(shown.flatMap((names) => [...names]).map((name) => projects.find(name)?.folder));
  const matters = ({ file = '' }: Diagnostic): boolean =>
    folders.has(file.slice(0, file.lastIndexOf('/SynoBuildConf/')));
  const found = graphs.flatMap((graph) => graph.diagnostics);
  return { graphs, shown, diagnostics: found.map((one) => (matters(one) ? one : { ...one, severity: 'warning' })) };
}

function unseenSections({ projects }: WorkspaceSession, graphs: readonly Graph[]): Diagnostic[] {
  for (const { target, nodes } of graphs.filter((graph) => isPlatformless(graph.target))) {
    for (const { project } of nodes.values()) {
      const depends = projects.depends(project, target.generation);
      const section = depends?.sections.find(({ kind, platforms }) => kind && platforms);
      const place = { file: depends?.file, line: section?.line, hint: 'Pass -p to see what a platform builds.' };
      if (section)
        return [warning('no-platform', 'No platform is given, so sections such as this one are left out', place)];
    }
  }
  return [];
}

async function select(
  session: WorkspaceSession,
  inspection: Inspection,
  names: string[],
  flags: DepsFlags,
): Promise<Selection> {
  if (flags.changedSince !== undefined) {
    const { candidates, changed, diagnostics } = await changeScope(session, names, flags.changedSince);
    const graphs = affectedGraphs(session, inspection.goals(candidates, 'deployed'), depthOf(flags), changed);
    const shown = graphs.map((graph) => affectedBy(changed, graph));
    return { graphs, shown, diagnostics: diagnostics.concat(graphs.flatMap((graph) => graph.diagnostics)) };
  }
  const goals = inspection.goals(namedProjects(session, names), 'deployed');
  if (flags.reverse !== undefined) return dependents(session, goals, flags.reverse);
  const graphs = resolveGraphs(session, goals, depthOf(flags));
  return { graphs, diagnostics: graphs.flatMap((graph) => graph.diagnostics) };
}

async function deps(names: string[], flags: DepsFlags): Promise<void> {
  const session = await openWorkspace(flags);
  const choice = targetChoice(session, flags);
  const inspection = new Inspection(session, choice);
  const { graphs, shown, ...selection } = await select(session, inspection, names, flags);
  const diagnostics = [...inspection.diagnostics, ...selection.diagnostics, ...unseenSections(session, graphs)];
  throwIfErrors(diagnostics);

  const orders = graphs.map(({ target, order }, index) => ({
    target,
    order: order.filter((name) => shown?.[index]?.has(name) ?? true),
  }));
  const combined = combinedOrder(graphs).filter((name) => shown?.some((listed) => listed.has(name)) ?? true);
  if (choice.platforms.length === 0 && !flags.json) {
    const deployed = graphs.map(({ target }) => target).filter((target) => !isPlatformless(target));
    if (deployed.length > 0) printNote(`For what is deployed: ${deployed.map(targetName).join(', ')}`);
  }
  printAnswer({ ...orderListing(combined, orders), diagnostics }, flags.json);
}

export function addDepsCommand(program: Command): void {
  const command = program
    .command('deps')
    .description('print the build order, one project a line')
    .argument('[project...]', 'default: the project that you are in');
  const reverse = new Option('-r, --reverse <level>', 'list dependents instead: 0 is all, 1 is direct ones');
  withChangeOption(withGraphOptions(command))
    .addOption(reverse.argParser(wholeNumber(0)).conflicts(['depth', 'deps', 'changedSince']))
    .action((names: string[]) => deps(names, command.optsWithGlobals()));
  withExamples(command, 'deps -p armada38x myproject', 'deps -r 0 libfoo-1.0', 'deps --changed-since origin/main');
}
