// The large programs that few projects run. docker/base/make-stubs.sh and gcc.sh leave a stub for each, which asks for its part.
import { remember } from '../../support/memo';
import type { PartOnDemand } from '../environment';
import type { Part } from '../part';
import { baseParts } from './base';
import { debianPart } from './recipes';

export const STUBS = '/opt/synobuild/on-demand';

const TITLES = { gcc: 'GCC for the build machine', cmake: 'CMake', git: 'git' };
export type LargeTool = keyof typeof TITLES;

const parts = new Map<string, Part>();

function toolPart(name: LargeTool): Part {
  return remember(parts, `${name} ${baseParts()[1].key}`, () =>
    debianPart({
      title: TITLES[name],
      below: baseParts(),
      command: ['download/on-demand.sh', name],
      uses: ['download/git.sh'],
    }),
  );
}

/** The root for a recipe that runs these. Unlike a step, it cannot ask for them. */
export function baseWith(...names: LargeTool[]): Part[] {
  return [...baseParts(), ...names.map(toolPart)];
}

export function largeTools(): PartOnDemand[] {
  return (Object.keys(TITLES) as LargeTool[]).map((name) => ({ name, part: toolPart(name), stubsIn: baseParts()[1] }));
}
