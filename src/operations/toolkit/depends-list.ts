import { matchPlatform, noSuchPlatform } from '../../catalog/select';
import { withoutPlatform, type Generation, type Target } from '../../catalog/target';
import { remember } from '../../support/memo';
import { compareText } from '../../support/order';
import { throwIfErrors, type Diagnostic } from '../../diagnostics/diagnostic';
import { edgesOf, sectionsFor, type Edge } from '../../plan/edges';
import { describeCycle } from '../../plan/graph';
import { orderFrom } from '../../plan/order';
import { withDependents } from '../../plan/reach';
import type { Location } from '../../request/request';
import { openWorkspaceSession, type WorkspaceSession } from '../../resolve/session';

export interface DependsListRequest {
  generation: Generation;
  projects: readonly string[];
  platform?: string;
  /** Which way to go from the projects, and over how many edges. */
  direction: 'dependencies' | 'dependents';
  depth: number;
  /** Puts the platform's kernel headers first. */
  kernelHeaders: boolean;
}

function targetOf({ catalog }: WorkspaceSession, platform: string | undefined, generation: Generation): Target {
  const { targets, group } = matchPlatform(catalog.targets, platform ?? 'all');
  const target = targets.findLast((one) => (one.generation === 5) === (generation === 5)) ?? targets.at(-1);
  if (!target || (group && platform !== undefined)) throw noSuchPlatform(catalog, platform ?? '', []);
  return platform === undefined ? withoutPlatform(target) : target;
}

/** Unlike a build, these commands follow [BuildDependent-Tag] and list projects that are not there. */
export async function listDepends(
  location: Location,
  request: DependsListRequest,
): Promise<{ order: string[]; diagnostics: Diagnostic[] }> {
  const { generation, platform, depth } = request;
  const session = await openWorkspaceSession(location);
  const { projects } = session;
  const target = targetOf(session, platform, generation);
  const named = request.projects.map((word) => projects.nameFrom(word, session.start));

  const known = new Map<string, Edge[]>();
  const needsOf = (name: string): Edge[] =>
    remember(known, name, () => {
      const project = projects.find(name);
      const depends = project && projects.depends(project, generation);
      if (!depends) return [];
      const sections = sectionsFor(depends, target).filter(
        ({ kind }) => kind === 'BuildDependent' || kind === 'BuildDependent-Tag',
      );
      return sections
        .flatMap((section) => edgesOf(name, depends.file, section))
        .sort((a, b) => compareText(a.to, b.to));
    });
  const { order: reachable, cycles } = orderFrom(named, needsOf);
  const diagnostics = cycles.map(describeCycle);
  for (const project of reachable.flatMap((name) => projects.find(name) ?? [])) {
    diagnostics.push(...(projects.depends(project, generation)?.diagnostics ?? []));
  }
  throwIfErrors(diagnostics);

  const edges =
    request.direction === 'dependents'
      ? projects.names().flatMap(needsOf)
      : reachable.flatMap(needsOf).map(({ from, to }) => ({ from: to, to: from }));
  const listed = withDependents(named, edges, depth);
  const order = orderFrom(listed, needsOf).order.filter((name) => listed.has(name));
  const withKernel = generation > 5 && platform !== undefined;
  if (withKernel && named.length === 0) order.push(target.kernelSource);
  else if (withKernel && request.kernelHeaders) order.unshift(`${target.kernelSource}-virtual-headers`);
  return { order, diagnostics };
}
