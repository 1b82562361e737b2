// Filling the cache of C and C++ objects adds half to their compile time, which only a later build earns back.
import type { Step } from '../plan/steps';
import { hasCompilerCache } from '../store/compiler-caches';
import type { Store } from '../store/store';
import { groupBy } from '../support/order';

/**
 * The steps that do without it: those of a project's first build here, unless the user is likely to be working on it.
 * That is a project which no other step builds on, and which is compiled once.
 */
export function stepsWithoutObjectCache(steps: readonly Step[], store: Store): Set<Step> {
  const builds = steps.filter(({ phase }) => phase === 'build');
  const needed = new Set(builds.flatMap(({ needs }) => needs.map(({ source }) => source.project.folder)));
  const uncached = new Set<Step>();
  for (const [folder, own] of groupBy(builds, ({ source }) => source.project.folder)) {
    if ((own.length > 1 || needed.has(folder)) && !hasCompilerCache(store, folder))
      for (const step of own) uncached.add(step);
  }
  return uncached;
}
