import { usageFault, type Diagnostic } from '../../diagnostics/diagnostic';
import type { Graph } from '../../plan/graph';
import { overviewOf, type Overview } from '../../plan/overview';
import { namedProjects, resolveGraphs } from '../../resolve/goals';
import { LenientGoals } from '../../resolve/lenient-goals';
import type { Location, ProjectRequest } from '../../request/request';
import { openWorkspaceSession } from '../../resolve/session';
import { targetChoice } from '../../resolve/target-words';
import { Durations } from '../../store/durations';

export interface SurveyRequest extends ProjectRequest {
  /** Compares the two platforms of the request. */
  diff: boolean;
}

export interface GraphView extends Overview {
  /** Whether its two targets are being compared. */
  diff: boolean;
  /** The workspace, which paths in a page are relative to. */
  root: string;
}

/** The graphs of all targets as one, with past durations. Faults are returned: a picture helps to mend a cycle. */
export async function surveyGraph(
  location: Location,
  request: SurveyRequest,
): Promise<{ view: GraphView; diagnostics: Diagnostic[] }> {
  const session = await openWorkspaceSession(location);
  const [{ projects, store, root }, { diff }] = [session, request];
  const chooser = new LenientGoals(session, targetChoice(session, request));
  const whole = !request.projects?.length && !projects.workspace.currentProject && projects.names().length > 0;
  const goals = whole
    ? chooser.commonGoals(projects.names().flatMap((name) => projects.find(name) ?? []))
    : chooser.goals(namedProjects(session, request.projects), 'all');
  const graphs = resolveGraphs(session, goals, request.depth);
  if (diff && graphs.length !== 2) {
    const hint = 'Write it as in --diff avoton,armada38x -v 7.2.';
    throw usageFault('usage', '--diff takes two platforms, on one DSM version each', { hint });
  }
  if (diff && graphs[0]?.target !== goals[0]?.target) graphs.reverse();

  const durations = new Durations(store);
  const roots = new Set(graphs.flatMap((one) => one.roots));
  const overview = overviewOf(graphs, (project: string, { target }: Graph) => {
    const building = durations.of(project, 'build', target);
    const packing = (roots.has(project) && durations.of(project, 'package', target)) || 0;
    return building === undefined ? undefined : Math.round((building + packing) * 1000) / 1000;
  });
  const diagnostics = [...chooser.diagnostics, ...graphs.flatMap((one) => one.diagnostics)];
  return { view: { ...overview, diff, root }, diagnostics };
}
