import type { GraphResult } from '../../operations/results';
import type { Answer } from '../output';
import { printable } from '../style';

/** Each name once. */
export function librariesOf({ targets }: GraphResult): { name: string; library: string }[] {
  const uses = targets.flatMap(({ libraries }) => libraries);
  return [...new Map(uses.map(({ name, library }) => [name, { name, library }])).values()];
}

export function orderListing(graph: GraphResult): Answer {
  const [{ order, targets, diagnostics }, libraries] = [graph, librariesOf(graph)];
  const json = {
    order,
    targets: targets.map(({ dsm, platform, order: own }) => ({ dsm, platform, order: own })),
    ...(libraries.length > 0 && { libraries }),
  };
  return { json, text: printable(order.map((name) => `${name}\n`).join('')), diagnostics };
}
