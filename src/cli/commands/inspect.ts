import type { Command } from 'commander';
import { inspectPackage } from '../../api';
import { printAnswer } from '../../report/output';
import { contentsListing } from '../../report/packages';
import { withExamples, type CommonFlags } from '../options';

export function addInspectCommand(program: Command): void {
  const command = program
    .command('inspect')
    .description("show a package's INFO, members, binaries, signature and platforms")
    .argument('<file.spk>')
    .action(async (path: string) => {
      printAnswer(contentsListing(await inspectPackage(path)), command.optsWithGlobals<CommonFlags>().json);
    });
  withExamples(command, 'inspect result_spk/myproject-1.0-1/myproject-x86-1.0-1.spk');
}
