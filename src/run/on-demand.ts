import { FIRST_PART_SIGNAL } from '../plan/contract';
import { groupBy } from '../support/order';
import type { Environment } from '../toolchains/environment';
import type { Layer } from '../store/layer';
import type { Store } from '../store/store';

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
    const signal = FIRST_PART_SIGNAL + index;
    if (layers.length < all.length) absent.push({ name, signal: String(signal), status: 128 + signal });
  }
  return { root, absent };
}
