import { assetTree } from '../system/assets';
import { digestOf } from '../system/digest';
import { once } from '../collections/memo';
import type { TreeEntry } from '../collections/file-tree';
import { OWNER_KEEPER } from '../environment/open/owners';
import type { Variables } from '../plan/compiler-variables';
import { assignments } from '../plan/cross-variables';
import { sourcesPresent, stepsBelow, type Step } from '../plan/steps';
import { withheldFiles } from '../plan/withheld';
import { PRIVATE_FOLDER } from '../runner/runner';
import type { Layer } from '../store/layer';
import type { Area, Store } from '../store/store';
import { machineFile, type Resources } from './resources';
import { sourceKeys } from './sources';
import type { StopPoint } from './verdict/judge';

/** Raise it when a change to the host's code changes what a step leaves, or how it is judged. */
const RECIPE_VERSION = 2;
export const STEP_SCRIPTS = `/${PRIVATE_FOLDER}/step`;

/** docker/step/setup.sh would have to start a program to make them. */
const USUAL_FOLDERS = ['image/packages', 'image/tarballs', 'image/synodebug', 'logs', 'deb/result'];

const ownFiles = once((): TreeEntry[] => [
  ...assetTree('docker/pkgscripts', 'pkgscripts'),
  { path: 'pkgscripts-ng', link: 'pkgscripts' },
  ...assetTree('docker/step', STEP_SCRIPTS.slice(1)),
]);

export function recipeDigest(): string {
  return digestOf([RECIPE_VERSION, ownFiles()]);
}

function records(variables: Variables): string {
  return Object.entries(variables)
    .map(([name, value]) => `${name}=${value}\0`)
    .join('');
}

/** What docker/cross/common.sh reads. */
function launcherFile(step: Step, { makeJobs, recompile, plain }: Resources): TreeEntry[] {
  const { variables } = (step.phase === 'package' && step.needs[0]) || step;
  if (!variables.cross) return [];
  const content = assignments({
    ...variables.cross,
    jobs: String(makeJobs),
    recompile: recompile ? 'yes' : '',
    plain: plain ? 'yes' : '',
    environment: step.environment,
  });
  return [{ path: `${PRIVATE_FOLDER}/cross`, content }];
}

export function stepFiles(step: Step, resources: Resources): TreeEntry[] {
  const jobs = resources.makeJobs;
  const quiet = step.targets[0].generation < 7;
  const MAKE_FLAGS = quiet ? `-s -w -j ${jobs} --no-print-directory` : `-j ${jobs}`;
  return [
    ...ownFiles(),
    ...USUAL_FOLDERS.map((path) => ({ path })),
    ...step.toolkitFiles,
    ...withheldFiles(step.variables),
    ...launcherFile(step, resources),
    { path: `${PRIVATE_FOLDER}/shell`, content: records({ ...step.variables.shell, JOBS: String(jobs), MAKE_FLAGS }) },
    machineFile(step, resources),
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
