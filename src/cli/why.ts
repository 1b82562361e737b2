import type { Command } from 'commander';
import { targetsOf } from '../catalog/select';
import { EXIT, Fault, throwIfErrors, usageFault } from '../core/diagnostic';
import { missingProject } from '../plan/missing';
import { explainDependency } from '../plan/paths';
import { pathListing } from '../report/graph/path-listing';
import { printAnswer } from '../report/output';
import { depthOf, namedProjects, resolveGraphs, targetChoice } from './goals';
import { Inspection } from './inspection';
import { wholeNumber, withExamples, withGraphOptions, type GraphFlags } from './options';
import { openWorkspace } from './session';

interface WhyFlags extends GraphFlags {
  maxPaths: number;
}

async function why(name: string, typedDependency: string, flags: WhyFlags): Promise<void> {
  const session = await openWorkspace(flags);
  const { projects, catalog, start } = session;
  const asked = namedProjects(session, [name]);
  const [project, dependency] = [asked[0]?.name ?? name, projects.nameFrom(typedDependency, start)];
  if (project === dependency)
    throw usageFault('usage', 'Both projects are the same', { hint: 'Name a project, then its dependency.' });

  const inspection = new Inspection(session, targetChoice(session, flags));
  const graphs = resolveGraphs(session, inspection.goals(asked, 'all'), depthOf(flags));
  const diagnostics = [...inspection.diagnostics, ...graphs.flatMap((graph) => graph.diagnostics)];
  throwIfErrors(diagnostics);
  if (!projects.find(dependency)) throw new Fault(EXIT.usage, [missingProject(projects, dependency)]);

  const explanation = explainDependency(graphs, project, dependency, flags.maxPaths);
  const targets = graphs.map((graph) => graph.target);
  const versions = explanation.paths.length > 0 ? [] : [...new Set(targets.map(({ dsm }) => dsm))];
  const others = versions.flatMap((dsm) => targetsOf(catalog, dsm)).filter((target) => !targets.includes(target));
  const elsewhere = resolveGraphs(
    session,
    others.map((target) => ({ target, project, named: false })),
    depthOf(flags),
  )
    .filter((graph) => explainDependency([graph], project, dependency, 1).total > 0)
    .map((graph) => graph.target);
  printAnswer({ ...pathListing({ project, dependency, targets, elsewhere, ...explanation }), diagnostics }, flags.json);
}

export function addWhyCommand(program: Command): void {
  const command = program
    .command('why')
    .description('show each path from a project to a dependency, with the line behind every step')
    .argument('<project>')
    .argument('<dependency>');
  withGraphOptions(command)
    .option('--max-paths <number>', 'list no more than this', wholeNumber(1), 50)
    .action((project: string, dependency: string) => why(project, dependency, command.optsWithGlobals()));
  withExamples(command, 'why myproject libbar-1.0');
}
