import type { BuildPlan } from '../resolve/plan-request';
import { keysOf, type RunOptions } from '../run/run-plan';
import { findCached } from '../run/run-step';
import type { SharedCache } from '../run/shared-cache';
import { sourceKeys, storeSource } from '../run/sources';
import { Fault, machineFault, messageOf } from '../diagnostics/diagnostic';
import { once } from '../support/memo';
import { deployAll } from '../toolchains/deployments';
import { environmentId, everyPart, type Environment } from '../toolchains/environment';
import { splitIntoShards } from '../plan/shards';
import { sourcesOf, stepsBelow, type Source, type Step } from '../plan/steps';
import { chooseRunner } from '../runner/choose';
import { findEngine } from '../runner/docker/engine';
import { withLease } from '../store/lease';
import { pushEntry } from '../store/registry/entries';
import { pushJobImage } from './job-image';
import { seal, type Order } from './order';
import { textOf } from '../project/snapshot-files';
import { runJobs, usableNodes } from './swarm-jobs';

type Options = RunOptions & { shared: SharedCache };
type Swarm = { shards?: number; socket: string };

const SOURCED_SCRIPT = /\.(sh|bash|inc)$|^SynoBuildConf\//;

/** The verdict reads the scripts that a step sources, and a job has no checkout. */
function includeScripts({ snapshot }: Source): void {
  for (const entry of snapshot.entries) {
    if (entry.type === 'file' && entry.size < 1 << 18 && SOURCED_SCRIPT.test(entry.path))
      entry.content ??= Buffer.from(textOf(snapshot, entry) ?? '');
  }
}

/** Sends what these steps start from. Environments are deployed here, once, and not on every node. */
async function pushInputs(steps: readonly Step[], plan: BuildPlan, options: Options): Promise<Order['extraParts']> {
  const { store, signal } = options;
  const { registry } = options.shared;
  for (const source of sourcesOf(steps)) {
    await storeSource(source, store, signal);
    for (const key of sourceKeys(source)) await pushEntry(registry, store, 'sources', key);
    includeScripts(source);
  }
  const ids = new Set(steps.map(({ environment }) => environment));
  const environments = plan.environments.filter((environment) => ids.has(environmentId(environment)));
  await deployAll(environments, {
    ...options,
    runner: once(() => chooseRunner(options.runner, store, options)),
    whole: true,
  });
  const stored = (environment: Environment): string[] =>
    everyPart(environment).flatMap(({ key }) => (store.find('parts', key) ? key : []));
  const parts = new Set(environments.flatMap(stored));
  await Promise.all([...parts].map((key) => pushEntry(registry, store, 'parts', key)));
  for (const { key } of steps) await pushEntry(registry, store, 'steps', key);
  return Object.fromEntries(environments.map((one) => [environmentId(one), stored(one).slice(one.parts.length)]));
}

async function distribute(plan: BuildPlan, options: Options, { shards: asked, socket }: Swarm): Promise<void> {
  const { store, shared, emit, signal } = options;
  const { strict, strictProjects, retries, timeoutSeconds, timeouts, limits, projectLimits } = options;
  const rules = { strict, strictProjects, retries, timeoutSeconds, timeouts, limits, projectLimits };
  const { registry } = shared;
  const note = (text: string): void => emit({ type: 'note', text });
  const docker = await findEngine(process.env);
  const nodes = await usableNodes(docker).catch((thrown: unknown) => {
    const hint = 'Point DOCKER_HOST at a manager, or run: docker swarm init';
    throw machineFault('swarm', `The engine manages no swarm: ${messageOf(thrown).trim()}`, { hint });
  });
  const isStored = (step: Step): boolean => findCached(step, store, options) !== undefined;
  const spared = await shared.fetch(plan.steps, isStored);
  const wanted = new Set(
    plan.steps.filter((step) => !spared.has(step) && !isStored(step)).flatMap((step) => [...stepsBelow(step), step]),
  );
  const steps = plan.steps.filter((step) => wanted.has(step));
  const shards = splitIntoShards(steps, asked ?? Math.max(nodes.length, 1)).filter((shard) => shard.length > 0);
  if (shards.length === 0) return;

  note('sending sources and environments to the registry');
  const extraParts = await pushInputs(steps, plan, options);
  const image = await pushJobImage(registry, store);
  const { bytes, key } = seal({ shards, extraParts, ...rules });
  const order = await registry.putBytes('application/vnd.synobuild.order.v1', bytes);
  // A registry may collect a blob that no manifest names.
  const config = await registry.putBytes('application/vnd.synobuild.order.v1+json', Buffer.from('{}'));
  const holder = await registry.putManifest(`order-${order.digest.slice(-32)}`, { config, layers: [order] });
  const ticket = { address: registry.address, access: registry.access, order, key };
  try {
    await runJobs(docker, shards.length, { image, ticket, socket, note, signal });
  } finally {
    await registry.deleteManifest(holder).catch(() => undefined);
  }
}

/** Has the swarm put every result that is missing into the shared cache. */
export async function runOnSwarm(plan: BuildPlan, options: Options, swarm: Swarm): Promise<void> {
  try {
    await withLease(options.store, keysOf(plan), () => distribute(plan, options, swarm));
  } catch (thrown) {
    if (thrown instanceof Fault || options.signal.aborted || thrown instanceof TypeError) throw thrown;
    const hint = 'Check both, then run it again. What is built is kept.';
    throw machineFault('swarm', `The registry or the swarm failed: ${messageOf(thrown).trim()}`, { hint });
  }
}
