import type { Target } from '../../catalog/target';
import type { Answer } from '../output';
import { printable } from '../style';

export function orderListing(order: readonly string[], orders: readonly { target: Target; order: string[] }[]): Answer {
  const targets = orders.map(({ target, order: own }) => ({
    dsm: target.dsm,
    platform: target.platform || null,
    order: own,
  }));
  return { json: { order, targets }, text: printable(order.map((name) => `${name}\n`).join('')) };
}
