import { groupBy } from '../collections/order';
import type { Environment } from '../environment/environment';
import { deployParts, type DeployContext } from '../environment/part';
import type { Layer } from '../store/layer';
import type { Store } from '../store/store';

/** A step asks for an absent part by ending with a signal: one of Linux's real-time signals, from this one up. */
const FIRST_SIGNAL = 40;

/** A part that its environment still lacks. docker/step/ask-for-part.sh is the other side. */
export interface AbsentPart {
  name: string;
  signal: string;
  status: number;
}

export interface Root {
  root: readonly Layer[];
  absent: readonly AbsentPart[];
}

/** Thrown by a step that ended to ask for a part. */
export class PartWanted extends Error {
  constructor(readonly part: AbsentPart) {
    super(`${part.name} is wanted`);
  }
}

/** The deployed layers, and those of the parts on demand that exist by now. */
export function currentRoot({ onDemand = [] }: Environment, deployed: readonly Layer[], store: Store): Root {
  const root = [...deployed];
  const absent: AbsentPart[] = [];
  for (const [index, [name, all]] of [...groupBy(onDemand, ({ name }) => name)].entries()) {
    const layers = all.flatMap(({ part }) => store.find('parts', part.key) ?? []);
    root.push(...layers.filter(({ key }) => !root.some((layer) => layer.key === key)));
    const signal = FIRST_SIGNAL + index;
    if (layers.length < all.length) absent.push({ name, signal: String(signal), status: 128 + signal });
  }
  return { root, absent };
}

/** Runs `work` again whenever it asks for a part, once that is made. */
export async function supplyingParts<Result>(
  environment: Environment,
  deployed: readonly Layer[],
  context: DeployContext,
  work: (root: Root) => Promise<Result>,
): Promise<Result> {
  for (;;) {
    try {
      return await work(currentRoot(environment, deployed, context.store));
    } catch (thrown) {
      if (!(thrown instanceof PartWanted)) throw thrown;
      const wanted = environment.onDemand?.flatMap(({ name, part }) => (name === thrown.part.name ? part : []));
      await deployParts(wanted ?? [], context);
    }
  }
}
