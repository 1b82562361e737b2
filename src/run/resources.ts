// What a step is told of the CPUs and its project's caches.
import { privatePath } from '../plan/contract';
import type { TreeEntry } from '../support/file-tree';
import { assignments } from '../plan/cross-variables';
import type { Step } from '../plan/steps';
import { MAX_CPUS } from '../runner/runner';
import type { AbsentPart } from './on-demand';

/** How a step uses the machine. That changes no result, so it is no part of the step's key. */
export interface Resources {
  makeJobs: number;
  /** Compilers at once, over all steps. 0 sets no limit. */
  cpus: number;
  /** Takes nothing from the compiler cache. */
  recompile: boolean;
  /** Neither reads nor fills the cache of C and C++ objects. */
  skipsObjects?: boolean;
  /** It leaves the cores to the steps that the run is waiting for. */
  givesWay?: boolean;
  /** The user has set no limit, so the compilers of steps that give way need not count against `cpus`. */
  mayExceed?: boolean;
  /** The parts that it may ask for. */
  absent: readonly AbsentPart[];
  /** Turns our defaults for cross-compiling off, after the step has failed with them. */
  plain?: boolean;
}

export function machineFile(
  step: Step,
  { cpus, recompile, skipsObjects, absent, givesWay, mayExceed }: Resources,
): TreeEntry {
  const content = assignments({
    __cpus: String(Math.min(cpus, MAX_CPUS)),
    __recompile: recompile ? 'yes' : '',
    __skips_objects: skipsObjects ? 'yes' : '',
    __gives_way: givesWay ? 'yes' : '',
    __has_own_cpus: givesWay && mayExceed && 2 * cpus <= MAX_CPUS ? 'yes' : '',
    __environment: step.environment,
    __absent_parts: absent.map(({ name, signal }) => `${name}:${signal}`).join(' '),
  });
  return { path: privatePath('machine'), content };
}
