import { assetTree } from '../system/assets';
import { digestOf } from '../system/digest';
import { once } from '../collections/memo';
import type { TreeEntry } from '../collections/file-tree';
import { OWNER_KEEPER } from '../environment/open/owners';
import type { Variables } from '../plan/compiler-variables';
import { assignments } from '../plan/cross-variables';
import { sourcesPresent, stepsBelow, type Step } from '../plan/steps';
import { PRIVATE_FOLDER } from '../runner/runner';
import type { Layer } from '../store/layer';
import type { Area, Store } from '../store/store';
import { isLarge, machineFiles, type Resources } from './resources';
import { sourceKeys } from './sources';
import type { StopPoint } from './verdict/judge';

/** Raise it when a change to the host's code changes what a step leaves, or how it is judged. */
const RECIPE_VERSION = 1;
export const STEP_SCRIPTS = `/${PRIVATE_FOLDER}/step`;

/** docker/step/setup.sh would have to start a program to make them. */
const USUAL_FOLDERS = ['image/packages', 'image/tarballs', 'image/synodebug', 'logs', 'deb/result'];

const ownFiles = once((): TreeEntry[] => [
  ...assetTree('docker/pkgscripts', 'pkgscripts'),
  { path: 'pkgscripts-ng', link: 'pkgscripts' },
  ...assetTree('docker/step', STEP_SCRIPTS.slice(1)),
]);

/** Scripts that give the results of earlier ones, to every step that those could run. Stored results then stay good. */
const SAME_RESULTS: Record<string, string> = {
  '9a4e9d7cbc48ffa7bc27044b401676c26f875059bd7626cc9c29f80199957c9b':
    '560f27371bf50c82b2a18228bda1c658c3983a81d117e96d01f131db441e7ae2',
};

export function recipeDigest(): string {
  const digest = digestOf([RECIPE_VERSION, ownFiles()]);
  return SAME_RESULTS[digest] ?? digest;
}

function records(variables: Variables): string {
  return Object.entries(variables)
    .map(([name, value]) => `${name}=${value}\0`)
    .join('');
}

/** What docker/cross/common.sh reads. The digests cover what the caches of Go and Cargo would overlook. */
function launcherFile(step: Step, { makeJobs, recompile, plain }: Resources): TreeEntry[] {
  const { nativeRoot, toolchain, source, needs, references, variables } =
    (step.phase === 'package' && step.needs[0]) || step;
  if (!variables.cross) return [];
  const short = (value: unknown): string => digestOf(value).slice(0, 16);
  const outer = short([nativeRoot, needs.map(({ key }) => key), references.map(({ snapshot }) => snapshot.digest)]);
  const others = source.snapshot.entries.flatMap((entry) =>
    entry.type === 'file' && !/\.(go|md)$|(^|\/)go\.(mod|sum)$/.test(entry.path) ? entry.path + entry.digest : [],
  );
  const content = assignments({
    ...variables.cross,
    jobs: String(makeJobs),
    recompile: recompile ? 'yes' : '',
    plain: plain ? 'yes' : '',
    outer_inputs: outer,
    c_inputs: short([outer, variables, others]),
    cargo_cache: short([toolchain, source.project.name, variables.cross]),
  });
  return [{ path: `${PRIVATE_FOLDER}/cross`, content }];
}

export function stepFiles(step: Step, resources: Resources): TreeEntry[] {
  const jobs = resources.makeJobs;
  const quiet = step.targets[0].generation < 7;
  const MAKE_FLAGS = quiet ? `-s -w -j ${jobs} --no-print-directory` : `-j ${jobs}`;
  const preloads = step.phase === 'build' && isLarge(step);
  return [
    ...ownFiles().filter(({ path }) => preloads || !`/${path}`.startsWith(`${STEP_SCRIPTS}/preload/`)),
    ...USUAL_FOLDERS.map((path) => ({ path })),
    ...step.toolkitFiles,
    ...launcherFile(step, resources),
    { path: `${PRIVATE_FOLDER}/shell`, content: records({ ...step.variables.shell, JOBS: String(jobs), MAKE_FLAGS }) },
    ...machineFiles(step, resources),
    { path: `${PRIVATE_FOLDER}/exported`, content: records(step.variables.exported) },
  ];
}

export function stepCommand({ phase, variables, source: { scripts } }: Step): string[] {
  const names = phase === 'build' ? [scripts.build, scripts.installDev] : [scripts.install];
  const keeper = variables.exported.SYNOBUILD_KEEP_OWNERS ? [OWNER_KEEPER] : [];
  return [...keeper, '/bin/bash', `${STEP_SCRIPTS}/run.sh`, phase, ...names.map((name) => name ?? '')];
}

/** What docker/step/replay.sh needs to run a step up to a point. */
export function replayFiles(step: Step, { script = '', file = '', line = 0, visit = 0 }: StopPoint): TreeEntry[] {
  const stop = { __stop_script: script, __stop_file: file, __stop_line: `${line}`, __stop_visit: `${visit}` };
  return [
    { path: `${PRIVATE_FOLDER}/replay/command`, content: `${stepCommand(step).join('\0')}\0` },
    { path: `${PRIVATE_FOLDER}/replay/stop-at`, content: records(stop) },
  ];
}

/** All sources, then the results of the steps below. They must be in the store. */
export function stepLayers(step: Step, store: Store): Layer[] {
  const layer =
    (area: Area) =>
    (key: string): Layer => ({ key, folder: store.path(area, key) });
  const results = stepsBelow(step).map(({ key }) => key);
  return [...sourcesPresent(step).flatMap(sourceKeys).map(layer('sources')), ...results.map(layer('steps'))];
}
