import { join, resolve } from 'node:path';
import { RESULT_FOLDER } from '../build/collect';
import { loadCatalog } from '../catalog/load';
import { platformNames, platformWord, resolveVersion, splitList, targetsOf } from '../catalog/select';
import type { Catalog } from '../catalog/target';
import { usageFault, type Fault } from '../core/diagnostic';
import type { Word } from '../plan/goals';
import { defaultStoreFolder, Store } from '../store/store';
import { findWorkspace, locateWorkspace, startFolder } from '../workspace/locate';
import { Projects } from '../workspace/projects';
import { loadSettings, NO_SETTINGS, type Settings } from '../workspace/settings';
import type { CommonFlags, TargetFlags } from './options';

/** What every command gets from main. */
export interface Invocation {
  /** Aborts on Ctrl-C and SIGTERM. */
  signal: AbortSignal;
  exitCode: number;
}

export interface Session {
  catalog: Catalog;
  store: Store;
  settings: Settings;
  /** The workspace, or outside one the current folder. */
  root: string;
}

export interface WorkspaceSession extends Session {
  /** The current folder, or that of -C. */
  start: string;
  projects: Projects;
}

/** For commands that also work outside a workspace. */
export async function openSession(flags: CommonFlags): Promise<Session> {
  const workspace = findWorkspace(startFolder(flags.C ?? '.'));
  const settings = workspace ? await loadSettings(workspace.root) : NO_SETTINGS;
  return {
    catalog: await loadCatalog(),
    store: new Store(defaultStoreFolder()),
    settings,
    root: workspace?.root ?? resolve(flags.C ?? '.'),
  };
}

export async function openWorkspace(flags: CommonFlags): Promise<WorkspaceSession> {
  const start = resolve(flags.C ?? '.');
  const workspace = locateWorkspace(start);
  const catalog = await loadCatalog();
  const settings = await loadSettings(workspace.root);
  return {
    catalog,
    store: new Store(defaultStoreFolder()),
    settings,
    root: workspace.root,
    start,
    projects: new Projects(workspace, catalog),
  };
}

export function resultFolder({ projects }: WorkspaceSession): string {
  return join(projects.workspace.root, RESULT_FOLDER);
}

export function flagVersions(catalog: Catalog, flags: TargetFlags): string[] {
  const typed = splitList(flags.dsm ?? []);
  if (flags.dsm && typed.length === 0) typed.push('');
  return [...new Set(typed.map((version) => resolveVersion(catalog, version)))];
}

export function settingVersions({ catalog, settings }: Session): string[] {
  return (settings.dsm ?? []).flatMap((item, index) =>
    splitList([item]).map((version) => resolveVersion(catalog, version, settings.placeOf('dsm', index))),
  );
}

/** From -p, or else from the settings. */
export function platformWords({ catalog, settings }: Session, flags: TargetFlags): Word[] {
  if (flags.platform) {
    const typed = splitList(flags.platform);
    return (typed.length > 0 ? typed : ['']).map((text) => ({ text: platformWord(catalog, text) }));
  }
  return (settings.platforms ?? []).flatMap((item, index) =>
    splitList([item]).map((text) => ({
      text: platformWord(catalog, text),
      place: settings.placeOf('platforms', index),
    })),
  );
}

export function noPlatformGiven(catalog: Catalog, versions: readonly string[]): Fault {
  const offered = versions.length > 0 ? versions.flatMap((dsm) => targetsOf(catalog, dsm)) : catalog.targets;
  return usageFault('no-platform', 'No platform is given', {
    hint: `Pass -p, or list platforms in synobuild.yaml. Choose from ${platformNames(offered).join(', ')}; or all.`,
  });
}
