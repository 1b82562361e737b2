import type { Command } from 'commander';
import { findPlatforms } from '../../operations/platforms';
import { platformListing } from '../../report/listings';
import { printAnswer } from '../../report/output';
import type { TargetFlags } from '../flags';
import { withExamples, withTargetOptions } from '../options';

async function platforms(names: string[], flags: TargetFlags): Promise<void> {
  const { targets, models } = await findPlatforms({ platforms: [...names, ...(flags.platform ?? [])], dsm: flags.dsm });
  printAnswer(platformListing(targets, models), flags.json);
}

export function addPlatformsCommand(program: Command): void {
  const command = program
    .command('platforms')
    .description('list the platforms of each DSM version')
    .argument('[name...]', 'only these platforms, families or models');
  withTargetOptions(command).action((names: string[]) => platforms(names, command.optsWithGlobals()));
  withExamples(command, 'platforms -v 7.2', 'platforms DS920+');
}
