import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Release } from '../../catalog/languages';
import { LIBRARY_MACHINES, toolkitLibrary } from '../../catalog/libraries';
import { sortedUnique } from '../../collections/order';
import { Fault, usageFault } from '../../diagnostics/diagnostic';
import { lockName, resolveRelease } from '../../environment/cross/compiler-parts';
import { imagePart } from '../../environment/extras';
import { packagesPart, resolveLibraries } from '../../environment/libraries/debian-index';
import { unknownLibrary, type WantedLibrary } from '../../environment/libraries/library-parts';
import { basePart } from '../../environment/open/base';
import { allSettled, type DeployContext } from '../../environment/part';
import { resolveTools } from '../../environment/tools';
import { readProjects } from '../../execution/sources';
import { chooseRelease, isRefusal, languageWishes, namesCompiler } from '../../request/compiler-choice';
import { commonLibraries, impliedLibrary, ownLibraries, sortedLibraries } from '../../request/libraries';
import type { Location, StepRequest } from '../../request/request';
import { openWorkspaceSession, resultFolder, type WorkspaceSession } from '../../request/session';
import { writeThroughDraft } from '../../store/draft';
import { loadLock, LOCK_FILE } from '../../workspace/lock-file';
import { formatLock, type Lock } from '../../workspace/lock-format';
import { deploying } from '../environments/deploying';
import type { Observer } from '../results';

export interface LockChange {
  package: string;
  /** Empty for a package that is new, or gone. */
  before: string[];
  now: string[];
}

/** For any platform and DSM version, so that one lock serves them all. */
function librariesOfWorkspace(session: WorkspaceSession, typed?: readonly string[]): WantedLibrary[] {
  const { projects, settings } = session;
  const files = projects
    .names()
    .flatMap((name) => projects.find(name) ?? [])
    .flatMap((project) => ([5, 6, 7] as const).flatMap((generation) => projects.depends(project, generation) ?? []));
  const implied = files.flatMap(({ file, sections }) =>
    sections
      .filter(({ kind }) => kind && /^(BuildDependent|PackagePacking)(-Tag)?$/.test(kind))
      .flatMap(({ entries }) => entries.filter(({ name }) => !projects.find(name) && toolkitLibrary(name)))
      .map(({ name, line }) => impliedLibrary({ to: name, file, line })),
  );
  const own = Object.keys(settings.projects ?? {}).flatMap((name) => ownLibraries(session, name));
  return sortedLibraries([...implied, ...own, ...commonLibraries(session, typed)]);
}

async function currentLibraries(wanted: readonly WantedLibrary[], context: DeployContext): Promise<Lock['libraries']> {
  const names = wanted.map(({ name }) => name);
  const answers = await allSettled(
    (names.length > 0 ? LIBRARY_MACHINES : []).map(async (machine) => {
      const found = Object.entries(await resolveLibraries(names, machine, context));
      return [machine, Object.fromEntries(found.filter(([, packages]) => packages.length > 0))] as const;
    }),
  );
  const unknown = wanted.find(({ name }) => !answers.some(([, found]) => Object.hasOwn(found, name)));
  if (unknown) throw unknownLibrary(unknown, '');
  return Object.fromEntries(answers);
}

async function currentTools({ settings, root }: WorkspaceSession, context: DeployContext): Promise<Lock['tools']> {
  const found: Lock['tools'] = {};
  for (const [project, { tools = [], aptSources = [], image }] of Object.entries(settings.projects ?? {})) {
    if (tools.length === 0) continue;
    const base = image ? await imagePart(image, root) : basePart();
    found[project] = await resolveTools(sortedUnique(tools), aptSources, base, context);
  }
  return found;
}

/** Each release that a project of the workspace gets on any target. */
async function currentCompilers(session: WorkspaceSession, context: DeployContext): Promise<Lock['compilers']> {
  const { projects, catalog, store } = session;
  const reading = {
    store,
    results: resultFolder(session),
    settings: session.settings.projects,
    namesCompiler: (name: string): boolean => namesCompiler(session, name),
  };
  const releases = new Set<Release>();
  for (const [name, source] of await readProjects(projects, projects.names(), reading)) {
    for (const wish of languageWishes(session, source).filter(({ use }) => use === 'certain'))
      for (const choice of catalog.targets.map((target) => chooseRelease(wish, name, target)))
        if (!isRefusal(choice)) releases.add(choice);
  }
  const found: Lock['compilers'] = {};
  for (const release of releases) found[lockName(release)] = await resolveRelease(release, context);
  return releases.size > 0 ? found : undefined;
}

function changesBetween(before: Lock | undefined, now: Lock): LockChange[] {
  const versionsIn = (lock: Lock | undefined): string[][] =>
    [lock?.libraries, lock?.compilers]
      .flatMap((kind) => Object.values({ ...kind }))
      .flatMap((one) => Object.values(one).flat())
      .concat(Object.values({ ...lock?.tools }).flatMap((one) => Object.values(one)))
      .map((line) => line.split(' '));
  const [old, current] = [versionsIn(before), versionsIn(now)];
  return sortedUnique([...old, ...current].flatMap(([name]) => name ?? [])).flatMap((name) => {
    const of = (all: string[][]): string[] =>
      sortedUnique(all.flatMap(([one, version = '']) => (one === name ? version : [])));
    return of(old).join() === of(current).join() ? [] : { package: name, before: of(old), now: of(current) };
  });
}

/** Writes synobuild.lock with today's versions of all that the workspace and the request name. */
export async function updateLock(
  session: WorkspaceSession,
  request: StepRequest,
  observer: Observer,
): Promise<{ file: string; changes: LockChange[] }> {
  if (request.offline)
    throw usageFault('usage', `${LOCK_FILE} cannot be updated offline`, { hint: 'Leave --offline out.' });
  const wanted = librariesOfWorkspace(session, request.libraries);
  const before = await loadLock(session.root).catch((thrown: unknown) => {
    // This is how a damaged one is replaced.
    if (!(thrown instanceof Fault)) throw thrown;
    return undefined;
  });
  const now = await deploying(session, request, observer, async (context): Promise<Lock> => {
    const [libraries, tools] = [await currentLibraries(wanted, context), await currentTools(session, context)];
    return { libraries, tools, compilers: await currentCompilers(session, context) };
  });
  // So that a search shows the same versions.
  await session.store.remove('parts', packagesPart().key);
  const file = join(session.root, LOCK_FILE);
  await writeThroughDraft(file, (draft) => writeFileSync(draft, formatLock(now)));
  return { file, changes: changesBetween(before, now) };
}

export async function updateWorkspaceLock(
  location: Location,
  request: StepRequest,
  observer: Observer,
): ReturnType<typeof updateLock> {
  return updateLock(await openWorkspaceSession(location), request, observer);
}
