import { join, posix } from 'node:path';
import { readFileSync } from 'node:fs';
import type { Diagnostic } from '../core/diagnostic';
import { digestOf } from '../core/digest';
import { remember } from '../core/memo';
import type { TarMember } from '../core/tar';
import type { Graph } from '../plan/graph';
import type { Source } from '../plan/steps';
import { writeLayer, type Layer } from '../store/layer';
import type { Store } from '../store/store';
import { readErrorPatterns } from '../workspace/error-patterns';
import { repositoryMembers, repositoryOf } from '../workspace/git';
import { findHooks, resultName } from '../workspace/hooks';
import { CONF } from '../workspace/locate';
import type { Projects } from '../workspace/projects';
import { takeSnapshot, type Snapshot } from '../workspace/snapshot';
import { sourceMembers } from '../workspace/source-tar';

/** Reads every project that the graphs build or refer to. `excluded` are folders of our own output. */
export async function readSources(
  projects: Projects,
  graphs: readonly Graph[],
  excluded: readonly string[],
): Promise<Map<string, Source>> {
  const sources = new Map<string, Source>();
  const snapshots = new Map<string, Promise<Snapshot>>();
  const nodes = graphs.flatMap((graph) => [...graph.nodes.values()]);
  for (const name of new Set(nodes.flatMap((node) => [node.project.name, ...node.references.map((edge) => edge.to)]))) {
    const project = projects.find(name);
    if (!project) continue;
    const snapshot = await remember(snapshots, project.folder, () => takeSnapshot(project.folder, excluded));
    const [build, installDev, install, patterns] = ['build', 'install-dev', 'install', 'error'].map((file) =>
      projects.confFile(project, file),
    );
    sources.set(name, {
      project,
      snapshot,
      repository: repositoryOf(snapshot),
      scripts: { build, installDev, install },
      hooks: findHooks(projects, project, snapshot),
      resultName: resultName(projects, project),
      errorPatterns: readErrorPatterns(patterns && join(project.folder, CONF, patterns)),
    });
  }
  return sources;
}

export async function sourceLayers(source: Source, store: Store, signal: AbortSignal): Promise<Layer[]> {
  const { project, snapshot, repository } = source;
  const layer = (digest: string, members: Iterable<TarMember>): Promise<Layer> =>
    store.obtain('sources', digestOf([project.name, digest]), { signal }, (folder) => writeLayer(folder, members));
  const files = await layer(snapshot.digest, sourceMembers(project.name, snapshot));
  return repository ? [files, await layer(repository.digest, repositoryMembers(project.name, repository))] : [files];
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
      return readFileSync(join(found.source.project.folder, found.path), 'utf8');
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
