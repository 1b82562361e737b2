import { libraryMachine, libraryRefusal } from '../catalog/libraries';
import { sysrootOf, type Compiler, type Target } from '../catalog/target';
import { remember } from '../collections/memo';
import { error, warning, type Diagnostic } from '../diagnostics/diagnostic';
import { downloadPart } from '../environment/download-part';
import type { Environment } from '../environment/environment';
import { librariesPart, linkingPart, type WantedLibrary } from '../environment/libraries/library-parts';
import type { Part } from '../environment/part';
import { compilerFor, type Variables } from '../plan/compiler-variables';
import type { Graph } from '../plan/graph';
import type { Source } from '../plan/steps';
import { widthOf } from '../plan/variables';
import { LOCK_FILE } from '../workspace/lock-file';
import type { Lock } from '../workspace/lock-format';
import { impliedLibrary, ownLibraries, sortedLibraries } from './libraries';
import type { WorkspaceSession } from './session';

/** What a project gets from outside: its own libraries and downloads, and those of all that it needs. */
export interface Supplies {
  libraries: WantedLibrary[];
  downloads: Part[];
}

function compilerOf(target: Target, project: string): Compiler {
  return compilerFor(target, widthOf(target, project));
}

export function unlocked(what: string, place?: WantedLibrary['place']): Diagnostic {
  const hint = 'To add it, run: synobuild libraries --update';
  return warning('not-locked', `${LOCK_FILE} does not have ${what}, so its version is not fixed`, { ...place, hint });
}

/** Where CMake and aclocal find the libraries, which other tools find through the compiler. */
export function libraryVariables(target: Target, project: string): Variables {
  const prefix = `${sysrootOf(compilerOf(target, project))}/usr`;
  return { CMAKE_PREFIX_PATH: prefix, ACLOCAL_PATH: `${prefix}/share/aclocal` };
}

/** The project's own file would hide a download. */
export function hiddenDownloads({ settings }: WorkspaceSession, { project, snapshot }: Source): Diagnostic[] {
  return (settings.projects?.[project.name]?.downloads ?? []).flatMap(({ to }, index, all) => {
    const clashes = (path: string, isFolder = false): boolean =>
      path === to || (!isFolder && to.startsWith(`${path}/`));
    const own = snapshot.entries.find(({ path, type }) => clashes(path, type === 'directory'))?.path;
    const other = all.find((one, position) => position !== index && clashes(one.to))?.to;
    const message = own ? `${project.name} already has ${own}` : `Another download goes to ${other}`;
    const hint = `Give the download another "to"${own ? ', or delete that or list it in .synobuildignore' : ''}.`;
    return (own ?? other)
      ? error('download-place', message, { ...settings.placeOf('projects', project.name, 'downloads', index), hint })
      : [];
  });
}

export class Supplier {
  readonly diagnostics: Diagnostic[] = [];
  readonly #downloads = new Map<string, Part[]>();
  readonly #parts = new Map<string, [Part, Part]>();

  constructor(
    private readonly session: WorkspaceSession,
    private readonly common: readonly WantedLibrary[],
    private readonly lock: Lock | undefined,
  ) {}

  /** Only of the projects that have any. */
  suppliesIn({ order, nodes }: Graph): Map<string, Supplies> {
    const found = new Map<string, Supplies>();
    for (const name of order) {
      const node = nodes.get(name);
      const below = node?.needs.flatMap(({ to }) => found.get(to) ?? []) ?? [];
      const own = [...this.common, ...(node?.libraries.map(impliedLibrary) ?? []), ...ownLibraries(this.session, name)];
      const downloads = this.#downloadsOf(name);
      if (below.length + own.length + downloads.length === 0) continue;
      found.set(name, {
        libraries: sortedLibraries([...below.flatMap(({ libraries }) => libraries), ...own]),
        downloads: [...new Set([...below.flatMap((one) => one.downloads), ...downloads])],
      });
    }
    return found;
  }

  /** `toolchain` is the environment without the project's own image and tools. */
  supply(
    environment: Environment,
    toolchain: Environment,
    project: string,
    { libraries, downloads }: Supplies,
  ): Environment {
    const parts = this.#libraryParts(toolchain, project, libraries);
    return { ...environment, parts: [...environment.parts, ...parts, ...downloads], libraries: parts[0] };
  }

  #downloadsOf(project: string): Part[] {
    const { settings } = this.session;
    const downloads = settings.projects?.[project]?.downloads;
    if (!downloads) return [];
    return remember(this.#downloads, project, () =>
      downloads.map((download, index) =>
        downloadPart(project, download, settings.placeOf('projects', project, 'downloads', index)),
      ),
    );
  }

  #libraryParts({ toolchain, target, parts }: Environment, project: string, wanted: readonly WantedLibrary[]): Part[] {
    const compiler = compilerOf(target, project);
    const machine = libraryMachine(compiler.abi);
    if (wanted.length === 0 || toolchain !== 'open' || !machine || libraryRefusal(target)) return [];
    return remember(this.#parts, [parts.at(-1)?.key, machine, ...wanted.map(({ name }) => name)].join(), () => {
      const locked = this.lock?.libraries[machine] ?? {};
      for (const { name, place } of this.lock ? wanted : [])
        if (!Object.hasOwn(locked, name)) this.diagnostics.push(unlocked(name, place));
      const libraries = librariesPart(wanted, machine, compiler, locked);
      return [libraries, linkingPart(libraries, compiler, parts)];
    });
  }
}
