import type { Target } from '../catalog/target';
import { groupBy } from '../collections/order';
import { error, warning, type Diagnostic } from '../diagnostics/diagnostic';
import type { Graph } from '../plan/graph';
import { buildEdges, withDependents } from '../plan/reach';
import type { Source } from '../plan/steps';
import { chooseRelease, isRefusal, languageWishes } from './compiler-choice';
import type { Goal } from './goals';
import type { Session } from './session';

/** The goals that cannot be built, each with the reason. */
export interface Refusals {
  refused: Map<Goal, string>;
  diagnostics: Diagnostic[];
}

const MAX_NAMED = 4;

/** One finding for all targets that have the same reason. */
function merged(found: readonly { target: Target; diagnostic: Diagnostic }[]): Diagnostic[] {
  const likeness = ({ target, diagnostic }: (typeof found)[number]): string =>
    JSON.stringify(diagnostic).replace(`for ${target.platform} on`, '');
  return [...groupBy(found, likeness).values()].map((alike) => {
    const [{ target, diagnostic }] = alike;
    const names = [...new Set(alike.map((one) => one.target.platform))];
    const more = names.length > MAX_NAMED ? ` and ${names.length - MAX_NAMED} more` : '';
    const all = `for ${names.slice(0, MAX_NAMED).join(', ')}${more} on`;
    return { ...diagnostic, message: diagnostic.message.replace(`for ${target.platform} on`, all) };
  });
}

/**
 * The goals whose Go or Rust programs could not run. That is an error for a platform that was named, and otherwise
 * leaves it out. With `mustRemain`, it is also an error if no goal is left.
 */
export function refusedByLanguage(
  session: Session,
  goals: readonly Goal[],
  graphs: readonly Graph[],
  { sources, mustRemain }: { sources: ReadonlyMap<string, Source>; mustRemain: boolean },
): Refusals {
  const refused = new Map<Goal, string>();
  const found: { target: Target; diagnostic: Diagnostic }[] = [];
  for (const graph of graphs) {
    const { target, order } = graph;
    for (const source of order.flatMap((name) => sources.get(name) ?? [])) {
      for (const wish of languageWishes(session, source).filter(({ use }) => use === 'certain')) {
        const choice = chooseRelease(wish, source.project.name, target);
        if (!isRefusal(choice)) continue;
        const affected = withDependents([source.project.name], buildEdges(graph));
        for (const goal of goals.filter((one) => one.target === target && affected.has(one.project))) {
          refused.set(goal, choice.message);
          const details = { ...choice.place, hint: choice.hint };
          found.push({ target, diagnostic: (goal.named ? error : warning)('target-refused', choice.message, details) });
        }
      }
    }
  }
  const isFatal = mustRemain && refused.size === goals.length;
  return { refused, diagnostics: merged(found).map((one) => (isFatal ? { ...one, severity: 'error' } : one)) };
}
