import { compareText, groupBy } from '../support/order';
import { stepsBelow, type Step } from './steps';

/** Steps that hang together stay in one shard, unless they weigh this many times a fair share. */
const MAX_IMBALANCE = 1.25;

/** From the plan alone, so that every machine finds the same. */
export function guessSeconds({ phase, source }: Step): number {
  return phase === 'build' ? 1 + source.snapshot.entries.length / 10 : 1;
}

function weightOf(steps: Iterable<Step>): number {
  return [...steps].reduce((sum, step) => sum + guessSeconds(step), 0);
}

function connectedGroups(steps: readonly Step[]): Step[][] {
  const joined = new Map<Step, Step>();
  const headOf = (step: Step): Step => {
    let head = step;
    for (let next = joined.get(head); next; next = joined.get(head)) head = next;
    if (head !== step) joined.set(step, head);
    return head;
  };
  for (const step of steps) {
    for (const need of step.needs) if (headOf(need) !== headOf(step)) joined.set(headOf(step), headOf(need));
  }
  return [...groupBy(steps, headOf).values()];
}

/** Each shard has all that its steps need, in the plan's order. */
export function splitIntoShards(steps: readonly Step[], count: number): Step[][] {
  const limit = (weightOf(steps) / count) * MAX_IMBALANCE;
  const needed = new Set(steps.flatMap((step) => step.needs));
  const split = (group: Step[]): Step[][] =>
    group.filter((step) => !needed.has(step)).map((top) => [...stepsBelow(top), top]);
  const units = connectedGroups(steps)
    .flatMap((group) => (weightOf(group) <= limit ? [group] : split(group)))
    .map((unit) => ({ unit, weight: weightOf(unit), key: unit.at(-1)?.key ?? '' }))
    .sort((a, b) => b.weight - a.weight || compareText(a.key, b.key));
  const shards = Array.from({ length: count }, () => ({ taken: new Set<Step>(), load: 0 }));
  for (const { unit } of units) {
    const offers = shards.map((shard) => ({ shard, added: weightOf(unit.filter((step) => !shard.taken.has(step))) }));
    // Work that another shard already does counts twice, as it gains nothing.
    const best = offers.reduce((a, b) => (b.shard.load + 2 * b.added < a.shard.load + 2 * a.added ? b : a));
    for (const step of unit) best.shard.taken.add(step);
    best.shard.load += best.added;
  }
  return shards.map(({ taken }) => steps.filter((step) => taken.has(step)));
}
