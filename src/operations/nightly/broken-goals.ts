import { asFault, distinct, EXIT, Fault, isError } from '../../diagnostics/diagnostic';
import type { BuildPlan } from '../../resolve/plan-request';
import type { Goal } from '../../resolve/goals';

export function faultOrThrow(thrown: unknown): Fault {
  const fault = asFault(thrown);
  if (fault) return fault;
  throw thrown;
}

export function joinFaults(faults: Iterable<Fault>): Fault {
  const all = [...faults];
  const exitCode = all.reduce<number>((worst, fault) => Math.max(worst, fault.exitCode), EXIT.done);
  return new Fault(exitCode, distinct(all.flatMap(({ diagnostics }) => diagnostics)));
}

/**
 * Plans the goals that can be planned, and adds the others to `broken`. Those are found by halving, so it holds for
 * every fault that planning knows. `probe` plans with no other effect. Throws if no goal is left.
 */
export async function planPastFaults(
  goals: readonly Goal[],
  broken: Map<Goal, Fault>,
  { plan, probe }: Record<'plan' | 'probe', (goals: Goal[]) => Promise<BuildPlan>>,
): Promise<BuildPlan> {
  const blame = async (some: Goal[], codes: readonly string[]): Promise<void> => {
    const fault = await probe(some).then(() => undefined, faultOrThrow);
    // A part may have an error that the whole has not, as when none of its toolkits is deployed.
    if (!fault?.diagnostics.some((one) => isError(one) && codes.includes(one.code))) return;
    if (some.length === 1) return void broken.set(some[0] as Goal, fault);
    await blame(some.slice(0, some.length >> 1), codes);
    await blame(some.slice(some.length >> 1), codes);
  };
  for (;;) {
    const left = goals.filter((goal) => !broken.has(goal));
    if (left.length === 0) throw joinFaults(broken.values());
    const planned = await plan(left).catch(faultOrThrow);
    if (!(planned instanceof Fault)) return planned;
    const codes = planned.diagnostics.filter(isError).map(({ code }) => code);
    await blame(left, codes);
    if (!left.some((goal) => broken.has(goal))) throw joinFaults([...broken.values(), planned]);
  }
}
