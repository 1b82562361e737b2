import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { runPlan } from '../run/run-plan';
import type { Emit } from '../run/events';
import { SharedCache } from '../run/shared-cache';
import { sourceKeys } from '../run/sources';
import { EXIT, Fault, machineFault } from '../diagnostics/diagnostic';
import { groupBy } from '../support/order';
import type { Environment } from '../toolchains/environment';
import { storedPart, type Part } from '../toolchains/part';
import { sourcesOf } from '../plan/steps';
import { pullEntry } from '../store/registry/entries';
import { Registry } from '../store/registry/registry';
import { defaultStoreFolder, Store, type Area } from '../store/store';
import { SECRET_FILE, unseal, type Ticket } from './order';

/** Runs one shard inside a job of the swarm. A step that fails is not the job's failure: the closing run reports it. */
export async function runSwarmJob(shard: number, emit: Emit, signal: AbortSignal): Promise<void> {
  const ticket = JSON.parse(readFileSync(`/run/secrets/${SECRET_FILE}`, 'utf8')) as Ticket;
  const [registry, store] = [new Registry(ticket.address, ticket.access, signal), new Store(defaultStoreFolder())];
  const { shards, extraParts, ...options } = unseal(await registry.readBlob(ticket.order), ticket.key);
  const steps = shards[shard] ?? [];
  const missing = (area: Area, key: string): Fault =>
    machineFault('swarm', `The registry lacks ${area}/${key}`, { hint: 'Run the build again.' });
  const fetch = async (area: Area, keys: readonly string[]): Promise<void> => {
    for (const key of keys)
      if (!store.find(area, key) && !(await pullEntry(registry, store, area, key))) throw missing(area, key);
  };

  const fetched = (key: string): Part => storedPart(key, () => missing('parts', key));

  await fetch('sources', sourcesOf(steps).flatMap(sourceKeys));
  const environments: Environment[] = [];
  for (const [id, [{ targets }]] of groupBy(steps, ({ environment }) => environment)) {
    const extra = extraParts?.[id] ?? [];
    await fetch('parts', [...id.split(','), ...extra]);
    const parts = id.split(',').map(fetched);
    const onDemand = extra.map((key) => ({ name: key, part: fetched(key) }));
    environments.push({ toolchain: 'open', target: targets[0], parts, onDemand, partsOn: () => parts });
  }
  const jobs = availableParallelism();
  const machine = { store, runner: 'docker' as const, jobs, makeJobs: jobs, offline: false, emit, signal };
  const plan = { steps, environments, goals: [], diagnostics: [] };
  const shared = new SharedCache(registry, store, true);
  const result = await runPlan(plan, { ...options, ...machine, keepGoing: true, shared });
  if (result.exitCode > EXIT.failed || result.diagnostics.some(({ code }) => code === 'cache-outage'))
    throw new Fault(EXIT.machine, result.diagnostics);
}
