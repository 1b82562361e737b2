import { rmSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import type { Target } from '../catalog/target';
import { compareText, compareVersions } from '../support/order';
import type { Layer } from '../store/layer';
import { markUsed } from '../store/lease';
import { sizeOfArchive } from '../store/sizes';
import { listFolder, readJson, type Store } from '../store/store';
import { verifySealed } from '../store/unpacked';
import { anySignal } from '../support/signals';
import { environmentId, stubbedParts, type Deployment, type Environment, type ToolchainName } from './environment';
import { deployParts, type DeployContext, type Part } from './part';

function recordPath({ toolchain, dsm, platform }: Omit<Deployment, 'parts'>): string[] {
  return ['environments', `${toolchain}-${dsm}-${platform}.json`];
}

export function listDeployments(store: Store): Deployment[] {
  return listFolder(store.path('environments'))
    .flatMap((name) => (readJson(store.path('environments', name)) as Deployment | undefined) ?? [])
    .sort((a, b) => compareVersions(a.dsm, b.dsm) || compareText(a.platform, b.platform));
}

export function findDeployment(store: Store, toolchain: ToolchainName, target: Target): Deployment | undefined {
  const { dsm, platform } = target;
  return readJson(store.path(...recordPath({ toolchain, dsm, platform }))) as Deployment | undefined;
}

export interface Deploying extends DeployContext {
  /** Also makes the parts that stubs stand for, as the steps that follow may have no way to ask. */
  whole?: boolean;
}

export async function deploy(environment: Environment, context: Deploying): Promise<Layer[]> {
  const { parts, deployment, onDemand = [] } = environment;
  const wanted = [
    ...onDemand.flatMap(({ part, likely }) => (likely ? part : [])),
    ...(context.whole ? stubbedParts(environment) : []),
  ];
  const likely = context.offline ? [] : wanted;
  for (const { key } of stubbedParts(environment)) await verifySealed(context.store.path('parts', key));
  const { toolchain, platform, dsm } = deployment ?? {};
  const isPlain = toolchain === 'open' && parts.every(({ key }) => deployment?.parts.includes(key));
  const preparing = isPlain ? `synobuild env deploy --toolchain open -p ${platform} -v ${dsm}` : undefined;
  const layers = (await deployParts([...parts, ...likely], { ...context, preparing })).slice(0, parts.length);
  for (const { folder } of layers) markUsed(folder);
  if (deployment) context.store.writeJson(recordPath(deployment), deployment);
  return layers;
}

/** Of a first deploy, which starts with a base. */
function announce(environments: readonly Environment[], context: DeployContext): void {
  const { store } = context;
  const isMissing = ({ key, effort }: Part): boolean => effort !== undefined && !store.find('parts', key);
  if (context.offline || !environments.some(({ parts: [base] }) => base && isMissing(base))) return;
  const missing = environments.flatMap(({ parts }) => parts).filter(isMissing);
  const parts = new Map(
    missing.flatMap(({ title: part, effort }) => (part && effort ? [[part, { part, ...effort }] as const] : [])),
  );
  context.emit({ type: 'deploy-planned', parts: [...parts.values()] });
}

/** The layers of each environment, by its id. */
export async function deployAll(
  environments: Iterable<Environment>,
  context: Deploying,
): Promise<Map<string, Layer[]>> {
  const { default: PQueue } = await import('p-queue');
  const queue = new PQueue({ concurrency: availableParallelism() });
  // After one failure the others stop, rather than each try the same download again.
  const failed = new AbortController();
  const signal = anySignal(context.signal, failed.signal);
  const roots = new Map<string, Layer[]>();
  const all = [...environments];
  announce(all, context);
  for (const environment of all) {
    void queue.add(async () => {
      try {
        if (!signal.aborted) roots.set(environmentId(environment), await deploy(environment, { ...context, signal }));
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
  return [...new Set(parts)].map((key) => sizeOfArchive(store.path('parts', key))).reduce((sum, size) => sum + size, 0);
}

/** Removes those of these parts that no recorded environment has, and returns their keys. */
export async function removeUnusedParts(store: Store, keys: readonly string[]): Promise<string[]> {
  const kept = new Set(listDeployments(store).flatMap((deployment) => deployment.parts));
  const unused = keys.filter((key) => !kept.has(key));
  for (const key of unused) await store.remove('parts', key);
  return unused;
}

export function removeDeployments(store: Store, deployments: readonly Deployment[]): Promise<string[]> {
  for (const deployment of deployments) rmSync(store.path(...recordPath(deployment)), { force: true });
  const none = listDeployments(store).length === 0;
  return removeUnusedParts(store, none ? listFolder(store.path('parts')) : deployments.flatMap(({ parts }) => parts));
}
