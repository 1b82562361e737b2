import type { Command } from 'commander';
import { inspectPackage } from '../../api';
import { printAnswer } from '../../report/output';
import { contentsListing } from '../../report/packages';
import { withExamples, type CommonFlags } from '../options';

async function inspect(path: string, flags: CommonFlags): Promise<void> {
  printAnswer(contentsListing(await inspectPackage(path)), flags.json);
}

export function addInspectCommand(program: Command): void {
  const command = program
    .command('inspect')
    .description("show a package's INFO, members, binaries, signature and platforms")
    .argument('<file.spk>')
    .action((path: string) => inspect(path, command.optsWithGlobals()));
  withExamples(command, 'inspect result_spk/myproject-1.0-1/myproject-x86-1.0-1.spk');
}
