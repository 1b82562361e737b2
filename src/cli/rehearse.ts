import type { Command } from 'commander';
import { matchPlatform, platformWord, splitList } from '../catalog/select';
import type { Target } from '../catalog/target';
import { EXIT, isError, usageFault } from '../core/diagnostic';
import { deployParts } from '../environment/part';
import { rehearsalParts } from '../environment/rehearsal';
import { printAnswer } from '../report/output';
import { rehearsalListing } from '../report/packages';
import { asDiagnostic } from '../spk/lint/findings';
import { PackageFile, refusingBroken } from '../spk/package-file';
import { readPayload } from '../spk/payload';
import { claimedVersions, targetsReached } from '../spk/reach';
import type { Staged } from '../spk/rehearse/stage-files';
import { isProjectName } from '../workspace/depends';
import { deploying } from './deploy';
import {
  append,
  wholeNumber,
  withExamples,
  withRunnerOptions,
  withTargetOptions,
  type MachineFlags,
  type TargetFlags,
} from './options';
import { flagVersions, openSession, type Invocation, type Session } from './session';

interface RehearseFlags extends TargetFlags, MachineFlags {
  upgradeFrom?: string;
  set?: string[];
  timeout: number;
  settle: number;
  network?: boolean;
  prepare?: boolean;
}

function stage(path: string): Promise<Staged> {
  return refusingBroken(path, async () => {
    const file = await PackageFile.open(path);
    if (!isProjectName(file.info.get('package') ?? '')) {
      throw usageFault('broken-package', 'INFO sets no package name that a folder can have', {
        file: path,
        hint: '"synobuild lint" tells more.',
      });
    }
    return { file, payload: await readPayload(file) };
  });
}

/** By default the oldest DSM that it claims, on a platform that needs no emulator if it has one. */
function chooseTarget(session: Session, { file }: Staged, flags: RehearseFlags): Target {
  const { catalog } = session;
  const versions = flags.dsm ? flagVersions(catalog, flags) : claimedVersions(catalog, file.info);
  const asked =
    flags.platform &&
    splitList(flags.platform).flatMap((word) => matchPlatform(catalog.targets, platformWord(catalog, word)).targets);
  const reached = targetsReached(catalog, file.info, versions).filter((target) => !asked || asked.includes(target));
  const oldest = reached.filter(({ dsm }) => dsm === reached[0]?.dsm);
  const target = oldest.find(({ kernelArch }) => kernelArch === 'x86_64') ?? oldest[0];
  if (target) return target;
  throw usageFault(
    'not-reached',
    `With arch="${file.info.get('arch')}", the package reaches no such platform of DSM ${versions.join(', ')}`,
    {
      file: file.path,
      hint: '"synobuild inspect" shows what it reaches.',
    },
  );
}

async function rehearseCommand(path: string | undefined, flags: RehearseFlags, invocation: Invocation): Promise<void> {
  const session = await openSession(flags);
  if (flags.prepare) {
    await deploying(session, flags, invocation.signal, (context) => deployParts(rehearsalParts(), context));
    return printAnswer({ json: {}, text: '' }, flags.json);
  }
  if (!path) throw usageFault('usage', 'No package is named', { hint: 'Name an .spk file.' });
  const answers = flags.set ?? [];
  const wrong = answers.find((answer) => !/^[A-Za-z_]\w*=/.test(answer));
  if (wrong !== undefined)
    throw usageFault('usage', `"${wrong}" is not KEY=VALUE`, { hint: 'Give --set a key of the wizard and its value.' });
  const [next, previous] = [
    await stage(path),
    flags.upgradeFrom === undefined ? undefined : await stage(flags.upgradeFrom),
  ];
  if (previous && previous.file.info.get('package') !== next.file.info.get('package')) {
    throw usageFault('other-package', 'This is another package, so it cannot be upgraded', {
      file: flags.upgradeFrom,
      hint: 'Name an earlier version of the same one.',
    });
  }
  const target = chooseTarget(session, next, flags);

  const { findings } = await (await import('../spk/lint/lint')).lintPackage(path, session.catalog, [target.dsm]);
  const ignored = session.settings.lint?.ignore ?? [];
  const refusals = findings.filter(({ severity, code }) => severity === 'error' && !ignored.includes(code));
  const { rehearse } = await import('../spk/rehearse/rehearse');
  const rehearsal = {
    target,
    next,
    previous,
    answers,
    network: flags.network ?? false,
    timeoutSeconds: flags.timeout,
    settleSeconds: flags.settle,
  };
  const { events, diagnostics } = await deploying(session, flags, invocation.signal, (context) =>
    rehearse(rehearsal, context),
  );
  diagnostics.unshift(...refusals.map((finding) => asDiagnostic(finding, path)));
  const ok = !diagnostics.some(isError);
  printAnswer(
    { ...rehearsalListing(target, events, ok, flags.verbose), diagnostics, ok, findingsLast: true },
    flags.json,
  );
  if (!ok) invocation.exitCode = EXIT.failed;
}

export function addRehearseCommand(program: Command, invocation: Invocation): void {
  const command = program
    .command('rehearse')
    .description('simulate Package Center: install, start, stop, upgrade and uninstall a package')
    .argument('[file.spk]');
  withRunnerOptions(withTargetOptions(command))
    .option('--upgrade-from <old.spk>', 'upgrade from this package (default: from itself)')
    .option('--set <key=value>', "answer a wizard's question (default: its own default)", append)
    .option('--timeout <seconds>', 'how long a script may run', wholeNumber(1), 60)
    .option('--settle <seconds>', 'how long to watch a service after its start', wholeNumber(0), 2)
    .option('--network', 'give the package the network')
    .option('--prepare', 'only download the emulators, as for a CI cache')
    .action((path: string | undefined) => rehearseCommand(path, command.optsWithGlobals(), invocation));
  withExamples(command, 'rehearse result_spk/app-1.1-2/app-avoton-1.1-2.spk --upgrade-from app-avoton-1.0-1.spk');
}
