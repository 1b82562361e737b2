import { rmSync, statSync, utimesSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { isOrphan, uniqueMark } from './owner';
import { listFolder, readJson, type Store } from './store';

// A run writes its lease and then looks for a pruner's mark; a pruner writes its mark and then reads the leases.
// So one of them always sees the other.
const LEASE = '-lease.json';
const PRUNING = '-pruning.json';
/** Whether an owner on another machine lives cannot be told, so its files count for this long. */
const LIFETIME_MS = { [LEASE]: 7 * 86_400_000, [PRUNING]: 60_000 };

function liveFiles(store: Store, kind: keyof typeof LIFETIME_MS): string[] {
  return listFolder(store.path('scratch'))
    .filter((name) => name.endsWith(kind) && !isOrphan(name))
    .map((name) => store.path('scratch', name))
    .filter((file) => Date.now() - (statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0) < LIFETIME_MS[kind]);
}

/** Keeps these entries, present or not yet made, from being pruned while `work` runs. */
export async function withLease<Result>(
  store: Store,
  keys: readonly string[],
  work: () => Promise<Result>,
): Promise<Result> {
  const lease = ['scratch', uniqueMark() + LEASE];
  store.writeJson(lease, keys);
  try {
    while (liveFiles(store, PRUNING).length > 0) await sleep(20);
    return await work();
  } finally {
    rmSync(store.path(...lease), { force: true });
  }
}

/** Runs `work` with the keys that are in use, and holds new runs back until it returns. */
export function withLeasedKeys<Result>(store: Store, work: (leased: ReadonlySet<string>) => Result): Result {
  const mark = ['scratch', uniqueMark() + PRUNING];
  store.writeJson(mark, {});
  try {
    return work(new Set(liveFiles(store, LEASE).flatMap((file) => (readJson(file) ?? []) as string[])));
  } finally {
    rmSync(store.path(...mark), { force: true });
  }
}

/** An entry's folder has the time of its last use. */
export function markUsed(folder: string): void {
  try {
    utimesSync(folder, new Date(), new Date());
  } catch {
    // It is not there, and then has no age.
  }
}
