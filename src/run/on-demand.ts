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
  const placeOf = ({ key }: { key: string }): number => root.findIndex((layer) => layer.key === key);
  const absent: AbsentPart[] = [];
  for (const [index, [name, all]] of [...groupBy(onDemand, ({ name }) => name)].entries()) {
    let isWhole = true;
    for (const { part, stubsIn } of all) {
      if (placeOf(part) >= 0 || (stubsIn && placeOf(stubsIn) < 0)) continue;
      const layer = store.find('parts', part.key);
      // Right above its stubs, so that an engine keeps it once for all environments.
      if (layer) root.splice(stubsIn ? placeOf(stubsIn) + 1 : root.length, 0, layer);
      else isWhole = false;
    }
    const signal = FIRST_PART_SIGNAL + index;
    if (!isWhole) absent.push({ name, signal: String(signal), status: 128 + signal });
  }
  return { root, absent };
}
