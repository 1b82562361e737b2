import { platformNames, targetsOf } from '../../catalog/select';
import { usageFault } from '../../diagnostics/diagnostic';
import { clearAsToolkit, DEFAULT_VERSION, deployAsToolkit, toolkitVersion } from '../../operations/toolkit/deploy';
import { printDiagnostics } from '../../report/diagnostics';
import { deploymentListing, removalListing } from '../../report/listings';
import { printAnswer, printResult } from '../../report/output';
import { openSession } from '../../resolve/session';
import { withProgress } from '../invocation';
import type { CommandLine, DropInCommand, DropInRun, Flag } from './command-line';

async function envDeploy(line: CommandLine, run: DropInRun): Promise<void> {
  const session = await openSession({ folder: run.top });
  const { catalog } = session;
  const dsm = toolkitVersion(session, line.value('-v'));
  const targets = targetsOf(catalog, dsm);
  run.generation = targets[0]?.generation ?? 7;
  printDiagnostics(line.check(run.generation));
  if (line.words.length > 0) {
    const hint = 'Quote several platforms, as in -p "avoton braswell".';
    throw usageFault('usage', `"${line.words[0]}" belongs to no flag`, { hint });
  }

  const info = line.has('-l') ? 'platform' : line.value('-i');
  if (info !== undefined) {
    const names = { platform: platformNames(targets), project: catalog.builtInProjects[dsm] ?? [] }[info];
    if (!names)
      throw usageFault('usage', `There is no information on "${info}"`, { hint: 'Ask for platform or project.' });
    return printResult(`${[...names].sort().join(' ')}\n`);
  }

  const platforms = [line.value('-p') ?? 'all'];
  const request = { dsm, platforms, tarballs: line.value('-t'), keptTarballs: line.has('-D') };
  if (line.has('-c') && run.generation === 7)
    return printAnswer(removalListing(await clearAsToolkit(session, request)), false);
  const deployed = await withProgress(run, false, (observer) => deployAsToolkit(session, request, observer));
  printAnswer({ ...deploymentListing(deployed), diagnostics: deployed.diagnostics }, false);
}

const OTHER_TARBALLS = ['-d --demo', '--preview', '--us3'];

export const ENV_DEPLOY: DropInCommand = {
  usage: '[flags]',
  run: envDeploy,
  flags: [
    {
      names: '-v --version',
      takes: 'X.Y',
      help: `the DSM version (default: that of synobuild.yaml, else ${DEFAULT_VERSION})`,
    },
    { names: '-p --platform', takes: 'NAMES', help: 'the platforms (default: all)' },
    { names: '-l --list', help: 'list the platforms' },
    { names: '-i --info', takes: 'platform|project', help: 'list the platforms, or the built-in projects' },
    { names: '-t --tarball', takes: 'FOLDER', help: 'take the tarballs from this folder, which is only read' },
    {
      names: '-c --clean --clear --clear-only',
      help: 'DSM 7: remove the environments and stop. Earlier: deploy, which always starts clean',
    },
    { names: '-D --no-download', on: [7], help: 'take the tarballs from toolkit_tarballs' },
    { names: '-s --suffix', takes: 'WORD', idle: 'builds never change an environment, so one serves every suffix' },
    { names: '-q --quiet', on: [6, 7], help: 'accepted; progress is brief where there is no terminal' },
    { names: '-y --yes', on: [5], help: 'accepted; nothing is asked' },
    { names: '-C --noclear', on: [7], idle: 'it has none in the toolkit either' },
    { names: '-b --branch', takes: 'NAME', on: [7], idle: 'it has none in the toolkit either' },
    ...OTHER_TARBALLS.map((names): Flag => ({ names, on: [5], idle: 'pass such tarballs with -t' })),
  ],
};
