import { InvalidArgumentError, type Command } from 'commander';
import { Fault, warning, type Diagnostic } from '../core/diagnostic';
import { listDeployments } from '../environment/deployments';
import { cacheListing, pruneListing } from '../report/listings';
import { printAnswer } from '../report/output';
import { chooseRunner } from '../runner/choose';
import { hasUsedEngine } from '../runner/docker/volumes';
import type { Runner } from '../runner/runner';
import { listCompilerCaches } from '../store/compiler-caches';
import { listEntries, prune, totalSize } from '../store/prune';
import { parseSize, sizeLimit, sizeOfTree } from '../store/sizes';
import { defaultStoreFolder, Store, type StoredEntry } from '../store/store';
import { withExamples, type CommonFlags } from './options';

const MS_PER = { m: 60_000, h: 3_600_000, d: 86_400_000, w: 604_800_000 };
/** A part that no environment has may belong to a deploy that is under way. */
const PART_GRACE_MS = MS_PER.d;

interface PruneFlags extends CommonFlags {
  maxSize?: number;
  olderThan?: number;
}

function sizeArgument(text: string): number {
  const bytes = parseSize(text);
  if (bytes === undefined) throw new InvalidArgumentError('Give a size such as 500M or 10G.');
  return bytes;
}

function ageArgument(text: string): number {
  const [, number, unit] = /^(\d+(?:\.\d+)?) ?([mhdw])$/.exec(text.toLowerCase()) ?? [];
  if (!unit) throw new InvalidArgumentError('Give an age such as 90m, 12h, 30d or 4w.');
  return Number(number) * MS_PER[unit as keyof typeof MS_PER];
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

async function info(flags: CommonFlags): Promise<void> {
  const store = new Store(defaultStoreFolder());
  const { caches, engine, diagnostics } = await holdingsOf(store);
  const area = (entries: StoredEntry[]): { bytes: number; entries: number } => ({
    bytes: totalSize(entries),
    entries: entries.length,
  });
  const folder = (name: string): { bytes: number } => ({ bytes: sizeOfTree(store.path(name)) });
  const areas = {
    results: area(listEntries(store, 'steps')),
    sources: area(listEntries(store, 'sources')),
    environments: area(listEntries(store, 'parts')),
    downloads: folder('downloads'),
    compilerCache: area(caches),
    ...(engine && { images: { bytes: engine.images } }),
    logs: folder('logs'),
  };
  printAnswer({ ...cacheListing(store.root, areas, sizeLimit()), diagnostics }, flags.json);
}

async function pruneCommand(flags: PruneFlags): Promise<void> {
  const store = new Store(defaultStoreFolder());
  await store.sweep();
  const deployed = new Set(listDeployments(store).flatMap(({ parts }) => parts));
  const spare = listEntries(store, 'parts').filter(
    ({ key, usedAt }) => !deployed.has(key) && Date.now() - usedAt > PART_GRACE_MS,
  );
  const { caches, engine, diagnostics } = await holdingsOf(store);
  const entries = [...listEntries(store, 'steps'), ...listEntries(store, 'sources'), ...caches, ...spare];
  const removed = await prune(store, entries, { bytes: flags.maxSize ?? sizeLimit(), ageMs: flags.olderThan });
  await engine?.runner.forget?.(removed.map(({ key }) => key));
  const listing = pruneListing(removed.length, totalSize(removed), totalSize(entries) - totalSize(removed));
  printAnswer({ ...listing, diagnostics }, flags.json);
}

export function addCacheCommand(program: Command): void {
  const cache = withExamples(program.command('cache').description('show or shrink the store'), 'cache info');
  const showing = cache.command('info').description('show what the store holds');
  withExamples(
    showing.action(() => info(showing.optsWithGlobals())),
    'cache info',
  );
  const pruning = cache
    .command('prune')
    .description('remove the results that were used longest ago; safe during a build')
    .option('--max-size <size>', 'keep at most this much (default: SYNOBUILD_CACHE_SIZE, or 20G)', sizeArgument)
    .option('--older-than <age>', 'also remove all that has not been used for this long', ageArgument)
    .action(() => pruneCommand(pruning.optsWithGlobals()));
  withExamples(pruning, 'cache prune --max-size 5G', 'cache prune --older-than 30d');
}
