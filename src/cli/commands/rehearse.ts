import type { Command } from 'commander';
import { EXIT, isError, usageFault } from '../../diagnostics/diagnostic';
import { prepareRehearsals, rehearseFile, type RehearsalRequest } from '../../operations/packages/rehearse';
import { printAnswer } from '../../report/output';
import { rehearsalListing } from '../../report/packages';
import { MACHINE_OPTIONS, TARGET_OPTIONS } from '../../request/options';
import { append, locationOf, wholeNumber, withExamples, withOptions, type Flags } from '../options';
import { withProgress, type Invocation } from '../invocation';

interface RehearseFlags extends Flags {
  upgradeFrom?: string;
  set?: string[];
  timeout: number;
  settle: number;
  network?: boolean;
  prepare?: boolean;
}

function rehearsalRequest(file: string | undefined, flags: RehearseFlags): RehearsalRequest {
  if (!file) throw usageFault('usage', 'No package is named', { hint: 'Name an .spk file.' });
  const answers = flags.set ?? [];
  const wrong = answers.find((answer) => !/^[A-Za-z_]\w*=/.test(answer));
  if (wrong !== undefined)
    throw usageFault('usage', `"${wrong}" is not KEY=VALUE`, { hint: 'Give --set a key of the wizard and its value.' });
  const { network = false, timeout: timeoutSeconds, settle: settleSeconds } = flags;
  return { ...flags, file, answers, network, timeoutSeconds, settleSeconds };
}

async function prepare(flags: RehearseFlags, invocation: Invocation): Promise<void> {
  const diagnostics = await withProgress(invocation, flags.verbose, (observer) =>
    prepareRehearsals(locationOf(flags), flags, observer),
  );
  printAnswer({ json: {}, text: '', diagnostics }, flags.json);
}

async function rehearseCommand(path: string | undefined, flags: RehearseFlags, invocation: Invocation): Promise<void> {
  if (flags.prepare) return prepare(flags, invocation);
  const request = rehearsalRequest(path, flags);
  const { diagnostics, ...result } = await withProgress(invocation, flags.verbose, (observer) =>
    rehearseFile(locationOf(flags), request, observer),
  );
  const ok = !diagnostics.some(isError);
  printAnswer({ ...rehearsalListing(result, ok, flags.verbose), diagnostics, ok, findingsLast: true }, flags.json);
  if (!ok) invocation.exitCode = EXIT.failed;
}

export function addRehearseCommand(program: Command, invocation: Invocation): void {
  const command = program
    .command('rehearse')
    .description('simulate Package Center: install, start, stop, upgrade and uninstall a package')
    .argument('[file.spk]');
  withOptions(command, { ...TARGET_OPTIONS, ...MACHINE_OPTIONS }, 'toolchain')
    .option('--upgrade-from <old.spk>', 'upgrade from this package (default: from itself)')
    .option('--set <key=value>', "answer a wizard's question (default: its own default)", append)
    .option('--timeout <seconds>', 'how long a script may run', wholeNumber(1), 60)
    .option('--settle <seconds>', 'how long to watch a service after its start', wholeNumber(0), 2)
    .option('--network', 'give the package the network')
    .option('--prepare', 'only download the emulators, as for a CI cache')
    .action((path: string | undefined) => rehearseCommand(path, command.optsWithGlobals(), invocation));
  withExamples(command, 'rehearse result_spk/app-1.1-2/app-avoton-1.1-2.spk --upgrade-from app-avoton-1.0-1.spk');
}
