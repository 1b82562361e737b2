import { Fault, warning, type Diagnostic } from '../diagnostics/diagnostic';
import { listDeployments } from '../toolchains/deployments';
import { isRetiredPart } from '../toolchains/open/retired-parts';
import type { Location } from '../request/request';
import { openStore } from '../resolve/session';
import { chooseRunner } from '../runner/choose';
import { hasUsedEngine } from '../runner/docker/volumes';
import type { Runner } from '../runner/runner';
import { listCompilerCaches } from '../store/compiler-caches';
import { listEntries, prune, totalSize } from '../store/prune';
import { sizeLimit, sizeOfTree } from '../store/sizes';
import type { Store, StoredEntry } from '../store/store';

/** A part that no environment has may belong to a deploy that is under way. */
const PART_GRACE_MS = 86_400_000;

type Area = { bytes: number; entries?: number };

export interface StoreUsage {
  store: string;
  areas: Record<string, Area>;
  limit: number;
  diagnostics: Diagnostic[];
}

export interface Pruned {
  removed: number;
  freedBytes: number;
  keptBytes: number;
  diagnostics: Diagnostic[];
}

interface Holdings {
  /** The compiler caches, wherever their files are. */
  caches: StoredEntry[];
  engine?: { runner: Runner; images: number };
  diagnostics: Diagnostic[];
}

async function holdingsOf(store: Store): Promise<Holdings> {
  const caches = listCompilerCaches(store);
  if (!hasUsedEngine(store)) return { caches, diagnostics: [] };
  try {
    const runner = await chooseRunner('docker', store);
    const { images = 0, caches: volumes = new Map<string, number>() } = (await runner.holdings?.()) ?? {};
    for (const [key, bytes] of volumes) {
      const known = caches.find((cache) => cache.key === key);
      if (known) known.bytes += bytes;
      else caches.push({ area: 'cache', key, bytes, usedAt: 0 });
    }
    return { caches, engine: { runner, images }, diagnostics: [] };
  } catch (thrown) {
    if (!(thrown instanceof Fault)) throw thrown;
    const hint = 'Start it to include its images and compiler caches.';
    return { caches, diagnostics: [warning('engine-left-out', `The engine is left out: ${thrown.message}`, { hint })] };
  }
}

export async function measureStore(location: Location): Promise<StoreUsage> {
  const store = openStore(location);
  const { caches, engine, diagnostics } = await holdingsOf(store);
  const area = (entries: StoredEntry[]): Area => ({ bytes: totalSize(entries), entries: entries.length });
  const folder = (name: string): Area => ({ bytes: sizeOfTree(store.path(name)) });
  const areas = {
    results: area(listEntries(store, 'steps')),
    sources: area(listEntries(store, 'sources')),
    environments: area(listEntries(store, 'parts')),
    downloads: folder('downloads'),
    compilerCache: area(caches),
    ...(engine && { images: { bytes: engine.images } }),
    logs: folder('logs'),
  };
  return { store: store.root, areas, limit: sizeLimit(), diagnostics };
}

export async function pruneStore(location: Location, maxBytes?: number, olderThanMs?: number): Promise<Pruned> {
  const store = openStore(location);
  await store.sweep();
  const deployed = new Set(listDeployments(store).flatMap(({ parts }) => parts));
  const retired = listEntries(store, 'parts').filter(({ key }) => isRetiredPart(store, key));
  const removed = await prune(store, retired, { bytes: 0 });
  const spare = listEntries(store, 'parts').filter(
    ({ key, usedAt }) => !deployed.has(key) && Date.now() - usedAt > PART_GRACE_MS,
  );
  const { caches, engine, diagnostics } = await holdingsOf(store);
  const entries = [...listEntries(store, 'steps'), ...listEntries(store, 'sources'), ...caches, ...spare];
  const surplus = await prune(store, entries, { bytes: maxBytes ?? sizeLimit(), ageMs: olderThanMs });
  removed.push(...surplus);
  await engine?.runner.forget?.(removed.map(({ key }) => key));
  const keptBytes = totalSize(entries) - totalSize(surplus);
  return { removed: removed.length, freedBytes: totalSize(removed), keptBytes, diagnostics };
}
