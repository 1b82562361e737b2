import type { Target } from '../catalog/target';
import { remember } from '../support/memo';
import type { Edge } from './edges';
import { leavesOf, type Graph } from './graph';

export interface DependencyPath {
  edges: Edge[];
  targets: Target[];
}

export interface Explanation {
  /** Shortest first. */
  paths: DependencyPath[];
  /** How many there are on the target that has most. Dense graphs have too many for a number. */
  total: bigint;
  complete: boolean;
}

function pathsIn(graph: Graph, from: string, to: string, limit: number): { paths: Edge[][]; total: bigint } {
  // Dependencies come first in the order, so one pass finds how each project leads to the goal.
  const ways = new Map([[to, { count: 1n, distance: 0, edges: [] as Edge[] }]]);
  const distanceOf = (edge: Edge): number => ways.get(edge.to)?.distance ?? 0;
  for (const name of graph.order) {
    const node = graph.nodes.get(name);
    if (!node || name === to) continue;
    const leaves = leavesOf(node).filter((edge) => edge.to === to);
    const edges = [...node.needs.filter((edge) => ways.has(edge.to)), ...leaves];
    const [nearest] = edges.sort((a, b) => distanceOf(a) - distanceOf(b));
    const count = edges.reduce((sum, edge) => sum + (ways.get(edge.to)?.count ?? 0n), 0n);
    if (nearest) ways.set(name, { count, distance: distanceOf(nearest) + 1, edges });
  }

  // Every edge that is left leads to the goal, so the work is in proportion to the paths listed.
  const paths: Edge[][] = [];
  const stack = [{ edges: ways.get(from)?.edges ?? [], next: 0 }];
  for (let top = stack.at(-1); top && paths.length < limit; top = stack.at(-1)) {
    const edge = top.edges[top.next++];
    if (!edge) stack.pop();
    else if (edge.to === to) paths.push(stack.flatMap((frame) => frame.edges[frame.next - 1] ?? []));
    else stack.push({ edges: ways.get(edge.to)?.edges ?? [], next: 0 });
  }
  return { paths, total: from === to ? 0n : (ways.get(from)?.count ?? 0n) };
}

/** Up to `limit` paths from one project to another, each with the targets on which it holds. */
export function explainDependency(graphs: readonly Graph[], from: string, to: string, limit: number): Explanation {
  const merged = new Map<string, DependencyPath>();
  let total = 0n;
  for (const graph of graphs) {
    const found = pathsIn(graph, from, to, limit);
    if (found.total > total) total = found.total;
    for (const edges of found.paths) {
      const key = edges.map((edge) => `${edge.line}/${edge.to}`).join('/');
      remember(merged, key, () => ({ edges, targets: [] })).targets.push(graph.target);
    }
  }
  const paths = [...merged.values()].sort((a, b) => a.edges.length - b.edges.length);
  if (paths.length > total) total = BigInt(paths.length);
  return { paths: paths.slice(0, limit), total, complete: total <= limit };
}
