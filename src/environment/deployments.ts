import { rmSync, statSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import type { Target } from '../catalog/target';
import { compareText, compareVersions } from '../core/order';
import { LAYER_FILES, type Layer } from '../store/layer';
import { listFolder, readJson, type Store } from '../store/store';
import type { DeployContext, Environment, ToolchainName } from './environment';

/** The store's record that an environment was deployed. */
export interface Deployment {
  toolchain: ToolchainName;
  dsm: string;
  platform: string;
  parts: string[];
}

function recordPath({ toolchain, dsm, platform }: Deployment): string[] {
  return ['environments', `${toolchain}-${dsm}-${platform}.json`];
}

export function listDeployments(store: Store): Deployment[] {
  return listFolder(store.path('environments'))
    .flatMap((name) => (readJson(store.path('environments', name)) as Deployment | undefined) ?? [])
    .sort((a, b) => compareVersions(a.dsm, b.dsm) || compareText(a.platform, b.platform));
}

export async function deploy(environment: Environment, context: DeployContext): Promise<Layer[]> {
  const { toolchain, target, parts } = environment;
  const layers = await environment.deploy(context);
  const deployment = { toolchain, dsm: target.dsm, platform: target.platform, parts };
  context.store.writeJson(recordPath(deployment), deployment);
  return layers;
}

export async function deployAll(
  environments: Iterable<Environment>,
  context: DeployContext,
): Promise<Map<Target, Layer[]>> {
  const { default: PQueue } = await import('p-queue');
  const queue = new PQueue({ concurrency: availableParallelism() });
  // After one failure the others stop, rather than each try the same download again.
  const failed = new AbortController();
  const signal = AbortSignal.any([context.signal, failed.signal]);
  const roots = new Map<Target, Layer[]>();
  for (const environment of environments) {
    void queue.add(async () => {
      try {
        if (!signal.aborted) roots.set(environment.target, await deploy(environment, { ...context, signal }));
      } catch (thrown) {
        failed.abort(thrown);
      }
    });
  }
  await queue.onIdle();
  signal.throwIfAborted();
  return roots;
}

/** The size of these parts as archives, each counted once. */
export function sizeOfParts(store: Store, parts: readonly string[]): number {
  return [...new Set(parts)]
    .map((key) => statSync(join(store.path('parts', key), LAYER_FILES), { throwIfNoEntry: false })?.size ?? 0)
    .reduce((sum, size) => sum + size, 0);
}

/** Removes the records, and the parts that no other environment has. Returns the keys of those parts. */
export async function removeDeployments(store: Store, deployments: readonly Deployment[]): Promise<string[]> {
  for (const deployment of deployments) rmSync(store.path(...recordPath(deployment)), { force: true });
  const kept = new Set(listDeployments(store).flatMap((deployment) => deployment.parts));
  const unused = listFolder(store.path('parts')).filter((key) => !kept.has(key));
  for (const key of unused) await store.remove('parts', key);
  return unused;
}
