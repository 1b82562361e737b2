import { InvalidArgumentError, type Command } from 'commander';
import type { BuildPlan } from '../build/build';
import type { SharedCache } from '../build/shared-cache';
import { usageFault } from '../core/diagnostic';
import { splitIntoShards } from '../plan/shards';
import { ADDRESS_FORM, parseAddress } from '../store/registry/address';
import type { Session } from './session';

export interface DistributionFlags {
  cache?: string;
  cacheReadOnly?: boolean;
  shard?: { index: number; count: number };
  offline?: boolean;
  dryRun?: boolean;
}

function shardArgument(text: string): DistributionFlags['shard'] {
  const [index = 0, count = 0] = (/^(\d{1,4})\/(\d{1,4})$/.exec(text)?.slice(1) ?? []).map(Number);
  if (index < 1 || index > count) throw new InvalidArgumentError('Give I/N, with I from 1 to N.');
  return { index, count };
}

export function withDistributionOptions(command: Command): Command {
  return command
    .option(
      '--cache <oci://host/repo|none>',
      'share results through a registry (default: SYNOBUILD_CACHE, else that of synobuild.yaml)',
    )
    .option('--cache-read-only', 'send nothing to it')
    .option('--shard <i/n>', 'do only this part of the plan', shardArgument);
}

export function shardOf(plan: BuildPlan, { shard }: DistributionFlags): BuildPlan {
  return shard ? { ...plan, steps: splitIntoShards(plan.steps, shard.count)[shard.index - 1] ?? [] } : plan;
}

export async function openSharedCache(
  { settings, store }: Session,
  flags: DistributionFlags,
  signal: AbortSignal,
): Promise<SharedCache | undefined> {
  const text = flags.cache ?? (process.env.SYNOBUILD_CACHE || settings.cache) ?? 'none';
  if (text === 'none') return undefined;
  const address = parseAddress(text);
  if (!address)
    throw usageFault('bad-address', `"${text}" is not the address of a cache`, { hint: `Write ${ADDRESS_FORM}.` });
  if (flags.offline || flags.dryRun) return undefined;
  const [{ SharedCache }, { Registry }, { dockerAccess }] = await Promise.all([
    import('../build/shared-cache'),
    import('../store/registry/registry'),
    import('../store/registry/credentials'),
  ]);
  return new SharedCache(new Registry(address, dockerAccess(address.host), signal), store, !flags.cacheReadOnly);
}
