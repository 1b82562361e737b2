import { join, posix } from 'node:path';
import type { Diagnostic } from '../diagnostics/diagnostic';
import { digestOf } from '../system/digest';
import { jsonPieces, writeJsonPieces } from '../system/json-pieces';
import { remember } from '../collections/memo';
import type { Graph } from '../plan/graph';
import type { Source } from '../plan/steps';
import { writeLayer } from '../store/layer';
import { readJson, type Store } from '../store/store';
import { findBuildSystems } from '../workspace/build-systems';
import { readErrorPatterns } from '../workspace/error-patterns';
import { FileReader, type RememberedFiles } from '../workspace/file-facts';
import { repositoryMembers, repositoryOf } from '../workspace/git';
import { findHooks, resultName } from '../workspace/hooks';
import { MENTION_RULES } from '../workspace/mentions';
import { readProjectText } from '../workspace/project-files';
import type { Projects } from '../workspace/projects';
import type { SettingValues } from '../workspace/settings-schema';
import { takeSnapshot, type Snapshot, type SourceEntry } from '../workspace/snapshot';
import { sourceMembers } from '../workspace/source-tar';

export const FILE_LIST = 'files.json';
/** By path: `folder`, `link TARGET`, or `file DIGEST` with `x` for `file` where it is executable. */
export type FileList = Record<string, string>;

interface Reading {
  store: Store;
  results: string;
  dryRun?: boolean;
  /** Takes no digest from the store. */
  afresh?: boolean;
  /** Whether the settings ask for Go or Rust. */
  namesCompiler?: (project: string) => boolean;
  settings?: SettingValues['projects'];
}

async function snapshotOf(folder: string, { store, results, dryRun, afresh }: Reading): Promise<Snapshot> {
  const record = ['hashes', `${digestOf([folder, MENTION_RULES]).slice(0, 32)}.json`];
  const known = afresh ? [] : readJson(store.path(...record));
  const reader = new FileReader(Array.isArray(known) ? (known as RememberedFiles) : []);
  const snapshot = await takeSnapshot(folder, [results, store.root], reader);
  if (reader.learned && !dryRun) store.writeJson(record, reader.seen);
  return snapshot;
}

/** Reads every project that the graphs build or refer to. */
export function readSources(
  projects: Projects,
  graphs: readonly Graph[],
  reading: Reading,
): Promise<Map<string, Source>> {
  const nodes = graphs.flatMap((graph) => [...graph.nodes.values()]);
  const names = nodes.flatMap((node) => [node.project.name, ...node.references.map((edge) => edge.to)]);
  return readProjects(projects, names, reading);
}

export async function readProjects(
  projects: Projects,
  names: readonly string[],
  reading: Reading,
): Promise<Map<string, Source>> {
  const sources = new Map<string, Source>();
  const snapshots = new Map<string, Promise<Snapshot>>();
  for (const name of new Set(names)) {
    const project = projects.find(name);
    if (!project) continue;
    const snapshot = await remember(snapshots, project.folder, () => snapshotOf(project.folder, reading));
    const [build, installDev, install, patterns] = ['build', 'install-dev', 'install', 'error'].map((file) =>
      projects.confFile(project, file),
    );
    const systems = findBuildSystems(snapshot);
    sources.set(name, {
      systems: systems.any || reading.namesCompiler?.(name) ? systems : undefined,
      setsOwners: install !== undefined && systems.setsOwners,
      project,
      snapshot,
      ...repositoryOf(snapshot, [reading.results, reading.store.root], reading.settings?.[name]),
      scripts: { build, installDev, install },
      hooks: findHooks(projects, project, snapshot),
      resultName: resultName(projects, project),
      errorPatterns: await readErrorPatterns(project.folder, patterns),
    });
  }
  return sources;
}

function describe(entry: SourceEntry): string {
  if (entry.type === 'file') return `${entry.executable ? 'x' : 'file'} ${entry.digest.slice(0, 16)}`;
  return entry.type === 'symlink' ? `link ${entry.target}` : 'folder';
}

export function fileList({ snapshot }: Source): FileList {
  return Object.fromEntries(snapshot.entries.map((entry) => [entry.path, describe(entry)]));
}

export function sourceKey({ project, snapshot }: Source): string {
  return digestOf([project.name, snapshot.digest]);
}

/** The keys of a project's layers: its files, and its repository if it has one. */
export function sourceKeys(source: Source): string[] {
  return [sourceKey(source), ...(source.repository ? [digestOf([source.project.name, source.repository.digest])] : [])];
}

export async function storeSource(source: Source, store: Store, signal: AbortSignal): Promise<void> {
  const { project, snapshot, repository } = source;
  const [files = '', history = ''] = sourceKeys(source);
  await store.obtain('sources', files, { signal }, (folder) => {
    const member = (entry: SourceEntry): string => `${JSON.stringify(entry.path)}:${JSON.stringify(describe(entry))}`;
    writeJsonPieces(join(folder, FILE_LIST), '{}', jsonPieces(snapshot.entries, member));
    return writeLayer(folder, sourceMembers(project.name, snapshot));
  });
  if (!repository) return;
  await store.obtain('sources', history, { signal }, (folder) =>
    writeLayer(folder, repositoryMembers(project.name, repository)),
  );
}

/** Finds the user's file behind a path that a script of `own` names. */
export class SourceFinder {
  constructor(
    private readonly own: Source,
    private readonly present: readonly Source[],
  ) {}

  /** The text that the container has. */
  read(file: string): string | undefined {
    const found = this.#locate(file);
    const entry = found?.source.snapshot.entries.find(({ path }) => path === found.path);
    if (!found || !entry || entry.type === 'directory') return undefined;
    if (entry.type === 'file' && entry.content) return entry.content.toString();
    try {
      return readProjectText(found.source.project.folder, found.path);
    } catch {
      return undefined;
    }
  }

  onHost(diagnostic: Diagnostic): Diagnostic {
    const found = diagnostic.file === undefined ? undefined : this.#locate(diagnostic.file);
    return found ? { ...diagnostic, file: join(found.source.project.folder, found.path) } : diagnostic;
  }

  #locate(file: string): { source: Source; path: string } | undefined {
    const [, top, name, ...rest] = posix.resolve('/source', this.own.project.name, file).split('/');
    const source = [this.own, ...this.present].find(({ project }) => project.name === name);
    return top === 'source' && source ? { source, path: rest.join('/') } : undefined;
  }
}
