import { compareText } from '../support/order';
import type { Edge } from './edges';

export interface Ordering {
  /** Each project after everything that it needs. */
  order: string[];
  /** Each as the edges that lead round it. */
  cycles: Edge[][];
}

const MAX_CYCLES = 20;

/** A depth-first walk by name, so the order does not depend on how files list things. It keeps its own stack. */
export function orderFrom(roots: Iterable<string>, edgesFrom: (name: string) => readonly Edge[]): Ordering {
  const order: string[] = [];
  const cycles: Edge[][] = [];
  const depthOf = new Map<string, number | 'done'>();
  const stack: { name: string; edges: readonly Edge[]; next: number }[] = [];
  const enter = (name: string): void => {
    depthOf.set(name, stack.length);
    stack.push({ name, edges: edgesFrom(name), next: 0 });
  };

  for (const root of [...roots].sort(compareText)) {
    if (!depthOf.has(root)) enter(root);
    for (let top = stack.at(-1); top; top = stack.at(-1)) {
      const edge = top.edges[top.next++];
      if (!edge) {
        depthOf.set(top.name, 'done');
        order.push(top.name);
        stack.pop();
        continue;
      }
      const depth = depthOf.get(edge.to);
      if (depth === undefined) enter(edge.to);
      else if (depth !== 'done' && cycles.length < MAX_CYCLES) {
        cycles.push(stack.slice(depth).flatMap((frame) => frame.edges[frame.next - 1] ?? []));
      }
    }
  }
  return { order, cycles };
}
