import { findLibrary, toolkitLibrary } from '../../providers/libraries/known';
import { targetsOf } from '../../catalog/select';
import type { Target } from '../../catalog/target';
import { EXIT, Fault, throwIfErrors, usageFault, type Diagnostic } from '../../diagnostics/diagnostic';
import { missingProject } from '../../plan/missing';
import { explainDependency, type Explanation } from '../../plan/paths';
import { namedProjects, resolveGraphs } from '../../resolve/goals';
import { LenientGoals } from '../../resolve/lenient-goals';
import type { Location, ProjectRequest } from '../../request/request';
import { openWorkspaceSession } from '../../resolve/session';
import { targetChoice } from '../../resolve/target-words';

export type WhyRequest = ProjectRequest & { dependency: string; maxPaths: number };
export interface WhyAnswer extends Explanation {
  project: string;
  dependency: string;
  targets: Target[];
  /** Platforms that were not asked about and do have a path, when those asked about have none. */
  elsewhere: Target[];
}

/** Every path from the request's one project to a dependency. */
export async function why(location: Location, request: WhyRequest): Promise<WhyAnswer & { diagnostics: Diagnostic[] }> {
  const session = await openWorkspaceSession(location);
  const { projects, catalog, start } = session;
  const asked = namedProjects(session, request.projects);
  const [project, typed] = [asked[0]?.name ?? '', projects.nameFrom(request.dependency, start)];
  if (project === typed)
    throw usageFault('usage', 'Both projects are the same', { hint: 'Name a project, then its dependency.' });

  const chooser = new LenientGoals(session, targetChoice(session, request));
  const graphs = resolveGraphs(session, chooser.goals(asked, 'all'), request.depth);
  const diagnostics = [...chooser.diagnostics, ...graphs.flatMap((graph) => graph.diagnostics)];
  throwIfErrors(diagnostics);
  // A library may be asked about by its own name, or by the toolkit's.
  const library = projects.find(typed) ? undefined : (toolkitLibrary(typed) ?? findLibrary(typed)?.name);
  const edges = library ? graphs.flatMap(({ nodes }) => [...nodes.values()].flatMap((node) => node.provided)) : [];
  const dependency =
    (edges.find(({ to }) => to === typed) ?? edges.find((edge) => edge.library === library))?.to ?? typed;
  if (!library && !projects.find(dependency)) throw new Fault(EXIT.usage, [missingProject(projects, dependency)]);

  const explanation = explainDependency(graphs, project, dependency, request.maxPaths);
  const targets = graphs.map((graph) => graph.target);
  const versions = explanation.paths.length > 0 ? [] : [...new Set(targets.map(({ dsm }) => dsm))];
  const others = versions.flatMap((dsm) => targetsOf(catalog, dsm)).filter((target) => !targets.includes(target));
  const otherGoals = others.map((target) => ({ target, project, named: false }));
  const elsewhere = resolveGraphs(session, otherGoals, request.depth)
    .filter((graph) => explainDependency([graph], project, dependency, 1).total > 0)
    .map((graph) => graph.target);
  return { project, dependency, targets, elsewhere, ...explanation, diagnostics };
}
