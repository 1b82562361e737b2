import type { Command } from 'commander';
import { findPlatforms } from '../../operations/platforms';
import { platformListing } from '../../report/listings';
import { printAnswer } from '../../report/output';
import { TARGET_OPTIONS } from '../../request/options';
import { withExamples, withOptions, type Flags } from '../options';

async function platforms(names: string[], flags: Flags): Promise<void> {
  const request = { platforms: [...names, ...(flags.platforms ?? [])], dsm: flags.dsm };
  const { targets, models } = await findPlatforms(request);
  printAnswer(platformListing(targets, models), flags.json);
}

export function addPlatformsCommand(program: Command): void {
  const command = program
    .command('platforms')
    .description('list the platforms of each DSM version')
    .argument('[name...]', 'only these platforms, families or models');
  withOptions(command, TARGET_OPTIONS).action((names: string[]) => platforms(names, command.optsWithGlobals()));
  withExamples(command, 'platforms -v 7.2', 'platforms DS920+');
}
