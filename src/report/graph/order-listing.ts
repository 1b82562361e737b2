import type { GraphResult } from '../../operations/results';
import type { Answer } from '../output';
import { printable } from '../style';

export function orderListing({ order, targets, diagnostics }: GraphResult): Answer {
  const json = { order, targets: targets.map(({ dsm, platform, order: own }) => ({ dsm, platform, order: own })) };
  return { json, text: printable(order.map((name) => `${name}\n`).join('')), diagnostics };
}
