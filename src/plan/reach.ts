import { remember } from '../support/memo';
import type { Edge } from './edges';
import type { Graph } from './graph';

/** The projects, and those that lead to them over at most `depth` edges. */
export function withDependents(
  names: Iterable<string>,
  edges: Iterable<Pick<Edge, 'from' | 'to'>>,
  depth = Infinity,
): Set<string> {
  const users = new Map<string, string[]>();
  for (const { from, to } of edges) remember(users, to, () => []).push(from);
  const levels = new Map([...names].map((name) => [name, 0]));
  for (const [name, level] of levels) {
    for (const user of level < depth ? (users.get(name) ?? []) : []) if (!levels.has(user)) levels.set(user, level + 1);
  }
  return new Set(levels.keys());
}

export function buildEdges({ nodes }: Graph): Edge[] {
  return [...nodes.values()].flatMap((node) => node.needs);
}

/**
 * The projects whose result a change to these folders can alter. A reference passes on a change to its own files,
 * but none to what it needs, as it is not built for the project that refers to it.
 */
export function affectedBy(changed: ReadonlySet<string>, graph: Graph): Set<string> {
  const isTouched = (name: string): boolean | undefined =>
    changed.has(name) || graph.nodes.get(name)?.references.some((edge) => changed.has(edge.to));
  return withDependents([...graph.nodes.keys()].filter(isTouched), buildEdges(graph));
}
