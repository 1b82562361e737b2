import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Fault, usageFault } from '../../diagnostics/diagnostic';
import { loadLock, LOCK_FILE } from '../../project/lock-file';
import { formatLock, type Lock } from '../../project/lock-format';
import { PROVIDERS } from '../../providers';
import type { StepRequest } from '../../request/request';
import { contextOf } from '../../resolve/context';
import type { WorkspaceSession } from '../../resolve/session';
import { readSources } from '../../resolve/sources';
import { writeThroughDraft } from '../../store/draft';
import { sortedUnique } from '../../support/order';
import { deploying } from '../environments/deploying';
import type { Observer } from '../results';

export interface LockChange {
  package: string;
  /** Empty for a package that is new, or gone. */
  before: string[];
  now: string[];
}

function changesBetween(before: Lock | undefined, now: Lock): LockChange[] {
  const versionsIn = (lock: Lock | undefined): string[][] =>
    Object.values(lock ?? {})
      .flatMap((section) => Object.values(section))
      .flatMap((group) => Object.values(group).flat())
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
  const context = contextOf(session, request, await readSources(session, session.projects.names()));
  const before = await loadLock(session.root, PROVIDERS).catch((thrown: unknown) => {
    // This is how a damaged one is replaced.
    if (!(thrown instanceof Fault)) throw thrown;
    return undefined;
  });
  const now: Lock = {};
  await deploying(session, request, observer, async (deployment) => {
    for (const provider of PROVIDERS) {
      for (const [name, section] of Object.entries((await provider.lock?.(context, deployment)) ?? {}))
        now[name] = { ...now[name], ...section };
    }
  });
  const file = join(session.root, LOCK_FILE);
  await writeThroughDraft(file, (draft) => writeFileSync(draft, formatLock(now)));
  return { file, changes: changesBetween(before, now) };
}
