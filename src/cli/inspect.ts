import type { Command } from 'commander';
import { loadCatalog } from '../catalog/load';
import { printAnswer } from '../report/output';
import { inspectionListing } from '../report/packages';
import { refusingBroken } from '../spk/package-file';
import { withExamples, type CommonFlags } from './options';

async function inspect(path: string, flags: CommonFlags): Promise<void> {
  const [{ inspectPackage }, catalog] = [await import('../spk/inspect'), await loadCatalog()];
  printAnswer(inspectionListing(await refusingBroken(path, () => inspectPackage(path, catalog))), flags.json);
}

export function addInspectCommand(program: Command): void {
  const command = program
    .command('inspect')
    .description("show a package's INFO, members, binaries, signature and platforms")
    .argument('<file.spk>')
    .action((path: string) => inspect(path, command.optsWithGlobals()));
  withExamples(command, 'inspect result_spk/myproject-1.0-1/myproject-x86-1.0-1.spk');
}
