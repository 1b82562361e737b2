import { statfsSync } from 'node:fs';
import { remember } from '../support/memo';
import { machineFault } from '../diagnostics/diagnostic';
import type { Runner } from '../runner/runner';
import type { Layer } from '../store/layer';
import { STORE_FULL, type Store } from '../store/store';
import { verifySealed } from '../store/unpacked';

/** What making a part usually takes: its downloads, and the time besides them on two cores. */
export interface Effort {
  bytes: number;
  seconds: number;
}

export type DeployEvent =
  | { type: 'deploy-planned'; parts: ({ part: string } & Effort)[] }
  | { type: 'deploy-started'; part: string }
  | { type: 'deploy-progress'; part: string; text: string; bytes?: number }
  | { type: 'deploy-finished'; part: string; seconds: number };

export const WAITING_FOR_RUN = 'waiting for another run';

export interface DeployContext {
  store: Store;
  runner(): Promise<Runner>;
  offline: boolean;
  /** A command that makes all the parts that are asked for, if there is one. */
  preparing?: string;
  signal: AbortSignal;
  emit(event: DeployEvent): void;
}

/** One layer of an environment. Environments that have a part in common store it once. */
export interface Part {
  key: string;
  /** Absent for a part that takes no time worth reporting. */
  title?: string;
  downloads: boolean;
  /** The bytes that making and unpacking it take, if that is much. */
  space?: number;
  effort?: Effort;
  /** The key of a folder that lasts from one `make` to the next. */
  cache?: string;
  /** Parts that `make` runs on. */
  below: Part[];
  make(folder: string, context: PartContext): Promise<void>;
}

export interface PartContext extends DeployContext {
  below: Layer[];
  /** Takes a tool's output, of which the last line is shown. */
  progress: (output: Buffer | string) => void;
}

/** A part that cannot be made here, so the store must have it. */
export function storedPart(key: string, whenLost: () => Error): Part {
  return { key, downloads: false, below: [], make: () => Promise.reject(whenLost()) };
}

/** Lets every job end before the first failure is thrown, so that none goes on behind our back. */
export async function allSettled<Result>(jobs: readonly Promise<Result>[]): Promise<Result[]> {
  await Promise.allSettled(jobs);
  return Promise.all(jobs);
}

/** apt names each file's size as it starts on it. */
function bytesAskedFor(line: string): number | undefined {
  const [, amount, unit = ''] = /^Get:.* \[([\d.,]+) ([kM]?)B\]$/.exec(line) ?? [];
  return amount === undefined
    ? undefined
    : Math.round(Number(amount.replaceAll(',', '')) * 1000 ** ['', 'k', 'M'].indexOf(unit));
}

/** Announces work under a title, if it has one. Of the output that `work` reports, the last line is shown. */
export async function reporting<Result>(
  title: string | undefined,
  context: DeployContext,
  work: (progress: PartContext['progress']) => Promise<Result>,
): Promise<Result> {
  if (!title) return work(() => undefined);
  const started = performance.now();
  context.emit({ type: 'deploy-started', part: title });
  let fetched = 0;
  const result = await work((output) => {
    const lines = output.toString().split(/[\r\n]+/);
    const text = lines.findLast((line) => line.trim() !== '');
    for (const line of lines) fetched += bytesAskedFor(line) ?? 0;
    const isFetching = bytesAskedFor(text ?? '') !== undefined;
    if (text)
      context.emit({ type: 'deploy-progress', part: title, text: text.trim(), ...(isFetching && { bytes: fetched }) });
  });
  context.emit({ type: 'deploy-finished', part: title, seconds: (performance.now() - started) / 1000 });
  return result;
}

/** By the run's own Store. Other runs, in this process too, wait at its locks, so that cancelling one stops no other. */
const partsUnderWay = new WeakMap<Store, Map<string, Promise<Layer>>>();
const partsVerified = new WeakMap<Store, Map<string, Promise<void>>>();

function checkSpace({ title, space = 0 }: Part, store: Store): void {
  const { bavail, bsize } = statfsSync(store.folder('scratch'));
  if (bavail * bsize >= space) return;
  const [needed, free] = [space, bavail * bsize].map((bytes) => (bytes / 1e9).toFixed(1));
  const message = `${title} needs ${needed} GB, and the disk of ${store.root} has ${free} GB free`;
  throw machineFault('disk-full', message, { hint: STORE_FULL });
}

async function makePart(part: Part, context: DeployContext): Promise<Layer> {
  const { store, signal, offline, preparing } = context;
  const below = await deployParts(part.below, context);
  if (part.downloads && offline) {
    throw machineFault('offline', `${part.title ?? 'A part of the toolchain'} is not deployed, and --offline is set`, {
      hint: preparing ? `With a network, run: ${preparing}` : 'With a network, run this once without --offline.',
    });
  }
  checkSpace(part, store);
  const { title } = part;
  return reporting(title, context, (progress) =>
    store.obtain('parts', part.key, { signal, onWait: () => progress(WAITING_FOR_RUN) }, async (folder) => {
      await part.make(folder, { ...context, below, progress });
      return { title };
    }),
  );
}

export function deployParts(parts: readonly Part[], context: DeployContext): Promise<Layer[]> {
  const underWay = remember(partsUnderWay, context.store, () => new Map<string, Promise<Layer>>());
  const verified = remember(partsVerified, context.store, () => new Map<string, Promise<void>>());
  return allSettled(
    parts.map(async (part) => {
      await remember(verified, part.key, () => verifySealed(context.store.path('parts', part.key)));
      const layer = context.store.find('parts', part.key) ?? underWay.get(part.key);
      if (layer) return layer;
      const making = makePart(part, context).finally(() => underWay.delete(part.key));
      underWay.set(part.key, making);
      return making;
    }),
  );
}
