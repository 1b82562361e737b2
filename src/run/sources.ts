import { join, posix } from 'node:path';
import type { Diagnostic } from '../diagnostics/diagnostic';
import type { Source } from '../plan/steps';
import { repositoryMembers } from '../project/git/repository';
import type { SourceEntry } from '../project/snapshot';
import { shownPath, textAt } from '../project/snapshot-files';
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

/** Leaves `make` of our `make -j "$JOBS" "${options[@]}"`: a user has never seen those variables. */
function withoutVariables(message: string): string {
  return message.replace(/(?<=^`)[^`]+(?=`)/, (command) => {
    const plain = command.replace(/\S+ "\$JOBS"/, '').split(/\s+/);
    return plain.filter((word) => word && !word.includes('$')).join(' ') || command;
  });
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
    try {
      return found && textAt(found.source.snapshot, found.path);
    } catch {
      return undefined;
    }
  }

  onHost(diagnostic: Diagnostic): Diagnostic {
    const found = diagnostic.file === undefined ? undefined : this.#locate(diagnostic.file);
    if (!found) return diagnostic;
    const origin = found.source.places?.[found.path];
    if (!origin) return { ...diagnostic, file: shownPath(found.source.snapshot, found.path) };
    const { file, line = 1, column, isVerbatim } = origin;
    if (isVerbatim) return { ...diagnostic, file, line: line + (diagnostic.line ?? 1) - 1 };
    // The line that failed is ours, so no advice on it is of use.
    const cure = /DESTDIR=\S* install\b|install DESTDIR=/.test(diagnostic.message)
      ? 'If the Makefile ignores DESTDIR, use build.run: make CC="$CC", and then copy the files into $DESTDIR$PREFIX.'
      : 'Correct the options or the source.';
    const hint = diagnostic.hint?.replace(
      /If it may fail.*/,
      () => `${cure} "synobuild shell --failed" lets you look around.`,
    );
    return { ...diagnostic, message: withoutVariables(diagnostic.message), file, line, column, hint };
  }

  #locate(file: string): { source: Source; path: string } | undefined {
    const [, top, name, ...rest] = posix.resolve('/source', this.own.project.name, file).split('/');
    // A package step of spk.yaml has two sources of one name.
    const [path, named] = [rest.join('/'), [this.own, ...this.present].filter(({ project }) => project.name === name)];
    const has = ({ places, snapshot }: Source): unknown =>
      places?.[path] ?? snapshot.entries.some((one) => one.path === path);
    const source = named.find(has) ?? named[0];
    return top === 'source' && source ? { source, path } : undefined;
  }
}
