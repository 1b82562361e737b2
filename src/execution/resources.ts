// What a step is told of the CPUs and its project's caches.
import type { TreeEntry } from '../collections/file-tree';
import { groupBy } from '../collections/order';
import { assignments } from '../plan/cross-variables';
import { sourcesPresent, type Step } from '../plan/steps';
import { MAX_CPUS, PRIVATE_FOLDER } from '../runner/runner';
import { digestOf, digestOfEach } from '../system/digest';
import { INCBIN } from '../workspace/mentions';
import type { AbsentPart } from './on-demand';

const C_FILE = /\.(c|cc|cpp|cxx|h|hpp)$/;
/** With fewer C files, making their compilation cheaper would cost more than it saves. */
const LARGE_PROJECT = 20;
/** Each takes one of the user's inotify watches, of which some systems give only 8192. */
const MAX_WATCHED = 3000;

/** How a step uses the machine. That changes no result, so it is no part of the step's key. */
export interface Resources {
  makeJobs: number;
  /** Compilers at once, over all steps. 0 sets no limit. */
  cpus: number;
  /** Takes nothing from the compiler cache. */
  recompile: boolean;
  /** Another platform compiles the same files in this run. */
  hasTwin?: boolean;
  /** It leaves the cores to the steps that the run is waiting for. */
  hasSlack?: boolean;
  /** The user has set no limit, so the compilers of steps with slack need not count against `cpus`. */
  mayExceed?: boolean;
  /** The parts that it may ask for. */
  absent: readonly AbsentPart[];
  /** Turns our defaults for cross-compiling off, after the step has failed with them. */
  plain?: boolean;
}

function compilersOf({ targets: [{ compiler, dsm }] }: Step): string {
  return `${compiler.triple}-${dsm}`;
}

/** The build steps that differ from another of these in little but their platform's name. */
export function twinsAmong(steps: readonly Step[]): Set<Step> {
  const builds = steps.filter(({ unshared }) => unshared);
  const groups = groupBy(builds, (step) => `${step.source.project.name} ${compilersOf(step)}`);
  return new Set([...groups.values()].filter((group) => group.length > 1).flat());
}

/** All that decides which headers exist where: the step's inputs, less the text of its own C files. */
function surroundingsDigest(step: Step): string {
  const { environment, source, needs, references, variables } = step;
  const files = digestOfEach(source.snapshot.entries, (entry) => {
    if (entry.type !== 'file') return entry;
    return C_FILE.test(entry.path)
      ? [entry.path, entry.size > 0, entry.executable]
      : [entry.path, entry.digest, entry.executable];
  });
  return digestOf([
    environment,
    variables,
    files,
    needs.map(({ key }) => key),
    references.map(({ snapshot, repository }) => [snapshot.digest, repository?.digest]),
    [step.recipe, step.toolkitFiles, step.offline],
  ]);
}

export function isLarge({ source }: Step): boolean {
  return source.snapshot.entries.filter(({ path }) => C_FILE.test(path)).length >= LARGE_PROJECT;
}

/** Whether the compiler's own list of what it read may stand in for a second run of the preprocessor. */
function mayUseLists(step: Step): boolean {
  return isLarge(step) && !sourcesPresent(step).some(({ snapshot }) => snapshot.mentions.has(INCBIN));
}

/** What docker/step/configure-cache.sh reads. Nothing for a project that it cannot serve. */
function watchedFiles(
  { phase, source: { project, snapshot, repository } }: Step,
  { cpus, plain }: Resources,
): TreeEntry[] {
  const { entries } = snapshot;
  // git can tell that a file has changed without reading it.
  if (repository || plain) return [];
  if (phase !== 'build' || cpus === 0 || !entries.some(({ path }) => /(^|\/)configure(\.ac|\.in)?$/.test(path)))
    return [];
  const files = entries.flatMap((entry) => (entry.type === 'file' && C_FILE.test(entry.path) ? entry : []));
  const fits = files.length > 0 && files.length <= MAX_WATCHED;
  if (!fits || files.some(({ path }) => path.includes('\n'))) return [];
  const content = files.map(({ digest, path }) => `${digest} /source/${project.name}/${path}\n`).join('');
  return [{ path: `${PRIVATE_FOLDER}/c-files`, content }];
}

export function machineFiles(step: Step, resources: Resources): TreeEntry[] {
  const { cpus, recompile, absent, hasTwin, hasSlack, mayExceed } = resources;
  const watched = watchedFiles(step, resources);
  const macros = step.unshared && isLarge(step) ? step.platformMacros.join(' ') : '';
  const machine = {
    cpus: String(Math.min(cpus, MAX_CPUS)),
    recompile: recompile ? 'yes' : '',
    has_twin: hasTwin && !recompile ? 'yes' : '',
    has_slack: hasSlack ? 'yes' : '',
    has_own_cpus: hasSlack && mayExceed && 2 * cpus <= MAX_CPUS ? 'yes' : '',
    is_large: isLarge(step) ? 'yes' : '',
    may_use_lists: mayUseLists(step) ? 'yes' : '',
    compilers: compilersOf(step),
    platform_macros: macros,
    keeps_configure: watched.length > 0 ? 'yes' : '',
    project: step.source.project.name,
    surroundings: surroundingsDigest(step),
    absent_parts: absent.map(({ name, signal }) => `${name}:${signal}`).join(' '),
  };
  return [
    ...watched,
    ...(macros ? [{ path: `${PRIVATE_FOLDER}/platform-macros.h`, content: `#pragma GCC poison ${macros}\n` }] : []),
    {
      path: `${PRIVATE_FOLDER}/machine`,
      content: assignments(Object.fromEntries(Object.entries(machine).map(([name, value]) => [`__${name}`, value]))),
    },
  ];
}
