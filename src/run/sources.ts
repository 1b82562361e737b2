import { join, posix } from 'node:path';
import type { Diagnostic } from '../diagnostics/diagnostic';
import type { Source } from '../plan/steps';
import { repositoryMembers } from '../project/git/repository';
import { readProjectText } from '../project/project-files';
import type { SourceEntry } from '../project/snapshot';
import { sourceMembers } from '../project/source-tar';
import { writeLayer } from '../store/layer';
import type { Store } from '../store/store';
import { digestOf } from '../support/digest';
import { jsonPieces, writeJsonPieces } from '../support/json-pieces';

export const FILE_LIST = 'files.json';
/** By path: `folder`, `link TARGET`, or `file DIGEST` with `x` for `file` where it is executable. */
export type FileList = Record<string, string>;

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
