import { findLibrary, libraryRefusal, toolkitLibrary } from '../catalog/libraries';
import { splitList } from '../catalog/select';
import { targetName, type Target } from '../catalog/target';
import { compareText } from '../collections/order';
import { error, usageFault, warning, type Diagnostic } from '../diagnostics/diagnostic';
import type { Environment } from '../environment/environment';
import type { WantedLibrary } from '../environment/libraries/library-parts';
import type { Edge } from '../plan/edges';
import type { Graph } from '../plan/graph';
import { withDependents, buildEdges } from '../plan/reach';
import type { Goal } from './goals';
import type { Refusals } from './refusals';
import type { Session } from './session';

function wanted(typed: string, place?: WantedLibrary['place']): WantedLibrary {
  return { name: findLibrary(typed)?.name ?? typed, place };
}

export function sortedLibraries(libraries: readonly WantedLibrary[]): WantedLibrary[] {
  return [...new Map(libraries.map((one) => [one.name, one])).values()].sort((a, b) => compareText(a.name, b.name));
}

/** Those that every project gets. */
export function commonLibraries({ settings }: Session, typed: readonly string[] = []): WantedLibrary[] {
  const given = splitList(typed);
  const odd = given.find((name) => !/^[A-Za-z0-9][\w+.-]*$/.test(name));
  if (odd !== undefined) {
    throw usageFault('unknown-library', `"${odd}" is not the name of a library`, {
      hint: 'To list them, run: synobuild libraries',
    });
  }
  const set = (settings.libraries ?? []).map((name, index) => wanted(name, settings.placeOf('libraries', index)));
  return [...set, ...given.map((name) => wanted(name))];
}

export function ownLibraries({ settings }: Session, project: string): WantedLibrary[] {
  const names = settings.projects?.[project]?.libraries ?? [];
  return names.map((name, index) => wanted(name, settings.placeOf('projects', project, 'libraries', index)));
}

export function impliedLibrary({ to, file, line }: Pick<Edge, 'to' | 'file' | 'line'>): WantedLibrary {
  return wanted(toolkitLibrary(to) ?? to, { file, line });
}

/**
 * The goals that cannot have the libraries that they ask for. That is an error for a platform that was named, and
 * otherwise leaves it out. A name in `depends` is only a warning, as the project may do without.
 */
export function refusedGoals(
  session: Session,
  common: readonly WantedLibrary[],
  goals: readonly Goal[],
  graphs: readonly Graph[],
  environments: ReadonlyMap<Target, Environment>,
): Refusals {
  const [refused, diagnostics] = [new Map<Goal, string>(), [] as Diagnostic[]];
  for (const graph of graphs) {
    const { target, order, nodes } = graph;
    const isOpen = environments.get(target)?.toolchain === 'open';
    const reason = isOpen ? libraryRefusal(target) : undefined;
    if (isOpen && !reason) continue;
    const askers = order.filter((name) => common.length > 0 || session.settings.projects?.[name]?.libraries?.length);
    const [first] = [...common, ...askers.flatMap((name) => ownLibraries(session, name))];
    if (!reason) {
      const hint = "To build with Debian's, pass --toolchain open.";
      if (first)
        diagnostics.push(
          warning('toolkit-libraries', "With Synology's toolkit, libraries come from its own sysroot", {
            ...first.place,
            hint,
          }),
        );
      continue;
    }
    const hint = "Add the library's source as a project, or use Synology's toolkit.";
    const cannotHave = ({ name }: WantedLibrary): string =>
      `${targetName(target)} cannot have the library ${name}: ${reason}`;
    for (const library of [...nodes.values()].flatMap((node) => node.libraries.map(impliedLibrary)))
      diagnostics.push(warning('library-refused', cannotHave(library), { ...library.place, hint }));
    const affected = withDependents(askers, buildEdges(graph));
    for (const goal of goals.filter((one) => one.target === target && affected.has(one.project))) {
      refused.set(goal, first ? cannotHave(first) : reason);
      const report = goal.named ? error : warning;
      if (first) diagnostics.push(report('library-refused', cannotHave(first), { ...first.place, hint }));
    }
  }
  return { refused, diagnostics };
}
