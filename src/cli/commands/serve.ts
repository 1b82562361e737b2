import { InvalidArgumentError, Option, type Command } from 'commander';
import { EXIT } from '../../diagnostics/diagnostic';
import { printAnswer } from '../../report/output';
import { append, locationOf, withExamples, type CommonFlags } from '../options';
import type { Invocation } from '../invocation';

interface ServeFlags extends CommonFlags {
  host: string;
  port: number;
  baseUrl?: string;
  key?: string[];
  export?: string;
}

function portNumber(text: string): number {
  if (!/^\d{1,5}$/.test(text) || Number(text) > 65535) throw new InvalidArgumentError('Give a number up to 65535.');
  return Number(text);
}

/** An empty variable in a script must not mean every interface, or the current folder. */
function notEmpty(text: string): string {
  if (text.trim() === '') throw new InvalidArgumentError('It is empty.');
  return text;
}

async function run(named: readonly string[], flags: ServeFlags, invocation: Invocation): Promise<void> {
  const { foldersToServe } = await import('../../serve/folders');
  const { exportListing, servingListing } = await import('../../serve/listings');
  const [folders, { signal }] = [foldersToServe(locationOf(flags), named), invocation];
  if (flags.export !== undefined) {
    const { exportSite } = await import('../../serve/export');
    return printAnswer(exportListing(await exportSite(folders, flags.export, signal)), flags.json);
  }
  const { port, baseUrl, key: keyFiles = [] } = flags;
  const request = { folders, host: flags.host.replace(/^\[(.*)\]$/, '$1'), port, baseUrl, keyFiles };
  // SIGTERM is how a service is told to stop, and no failure.
  process.once('SIGINT', () => (invocation.exitCode = EXIT.interrupted));
  const { serve } = await import('../../serve/server');
  await serve(request, signal, (serving) => printAnswer(servingListing(folders, serving), flags.json));
}

export function addServeCommand(program: Command, invocation: Invocation): void {
  const exportHelp = 'write the page and the files for a static host, and serve nothing';
  const command = program
    .command('serve')
    .description('serve packages to Package Center, with a page for people')
    .argument('[folder...]', 'where the .spk files are (default: result_spk)')
    .option('--host <address>', 'where to listen; 0.0.0.0 lets a NAS reach it', notEmpty, '127.0.0.1')
    .option('--port <number>', '0 takes a free one', portNumber, 8080)
    .option('--base-url <url>', 'the address that a NAS uses, behind a proxy')
    .option('--key <file>', 'publish this signing key to DSM 5 and 6', append)
    .addOption(new Option('--export <folder>', exportHelp).argParser(notEmpty).conflicts(['baseUrl', 'key']))
    .action((folders: string[]) => run(folders, command.optsWithGlobals(), invocation));
  withExamples(command, 'serve --host 0.0.0.0', 'serve --export public result_spk releases');
}
