import { InvalidArgumentError, type Command } from 'commander';
import { measureStore, pruneStore } from '../../operations/cache';
import { cacheListing, pruneListing } from '../../report/listings';
import { printAnswer } from '../../report/output';
import { parseSize } from '../../support/size';
import { locationOf, withExamples, type CommonFlags } from '../options';

const MS_PER = { m: 60_000, h: 3_600_000, d: 86_400_000, w: 604_800_000 };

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

export function addCacheCommand(program: Command): void {
  const cache = withExamples(program.command('cache').description('show or shrink the store'), 'cache info');
  const showing = withExamples(cache.command('info').description('show what the store holds'), 'cache info');
  showing.action(async () => {
    const flags = showing.optsWithGlobals<CommonFlags>();
    printAnswer(cacheListing(await measureStore(locationOf(flags))), flags.json);
  });
  const pruning = cache
    .command('prune')
    .description('remove the results that were used longest ago; safe during a build')
    .option('--max-size <size>', 'keep at most this much (default: SYNOBUILD_CACHE_SIZE, or 20G)', sizeArgument)
    .option('--older-than <age>', 'also remove all that has not been used for this long', ageArgument)
    .action(async () => {
      const flags = pruning.optsWithGlobals<CommonFlags & { maxSize?: number; olderThan?: number }>();
      printAnswer(pruneListing(await pruneStore(locationOf(flags), flags.maxSize, flags.olderThan)), flags.json);
    });
  withExamples(pruning, 'cache prune --max-size 5G', 'cache prune --older-than 30d');
}
