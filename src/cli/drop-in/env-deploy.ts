import { join } from 'node:path';
import { platformNames, resolveVersion, targetsOf } from '../../catalog/select';
import { usageFault } from '../../core/diagnostic';
import { listDeployments, removeDeployments } from '../../environment/deployments';
import { targetsFor } from '../../plan/goals';
import { printDiagnostics } from '../../report/diagnostics';
import { removalListing } from '../../report/listings';
import { printAnswer, printResult } from '../../report/output';
import { isFolder } from '../../workspace/locate';
import { deployEnvironments } from '../deploy';
import { listing } from '../env';
import { openSession, platformWords, settingVersions } from '../session';
import type { CommandLine } from './flags';
import type { DropInCommand, DropInRun } from './run';

/** That of the toolkit's branch that most people have. */
const DEFAULT_VERSION = '7.2';

async function envDeploy(line: CommandLine, run: DropInRun): Promise<void> {
  const session = await openSession({ C: run.top });
  const { catalog, store, settings, root } = session;
  const dsm = resolveVersion(catalog, line.value('-v') ?? settingVersions(session)[0] ?? DEFAULT_VERSION);
  const targets = targetsOf(catalog, dsm);
  run.generation = targets[0]?.generation ?? 7;
  printDiagnostics(line.check(run.generation));
  if (line.words.length > 0) {
    throw usageFault('usage', `"${line.words[0]}" belongs to no flag`, {
      hint: 'Quote several platforms, as in -p "avoton braswell".',
    });
  }

  const info = line.has('-l') ? 'platform' : line.value('-i');
  if (info !== undefined) {
    const names = { platform: platformNames(targets), project: catalog.builtInProjects[dsm] ?? [] }[info];
    if (!names)
      throw usageFault('usage', `There is no information on "${info}"`, { hint: 'Ask for platform or project.' });
    return printResult(`${[...names].sort().join(' ')}\n`);
  }

  const flags = { dsm: [dsm], platform: [line.value('-p') ?? 'all'] };
  if (line.has('-c') && run.generation === 7) {
    const chosen = targetsFor(catalog, platformWords(session, flags), [dsm]).map(({ target }) => target.platform);
    const cleared = listDeployments(store).filter((one) => one.dsm === dsm && chosen.includes(one.platform));
    await removeDeployments(store, cleared);
    return printAnswer(removalListing(cleared), false);
  }

  const kept = join(root, 'toolkit_tarballs');
  if (line.has('-D') && settings.toolchain !== 'open' && !isFolder(kept)) {
    throw usageFault('no-tarball', `There is no folder ${kept}`, {
      hint: 'Put the tarballs there, or run it without -D to download them.',
    });
  }
  const tarballs = line.has('-D') ? kept : line.value('-t');
  // The toolkit takes whatever file it is given. So does this, but it reports a change.
  const source = tarballs ? { tarballs, update: true } : { downloadDir: kept };
  const how = settings.toolchain === 'open' ? { toolchain: 'open' as const } : source;
  const { deployments, diagnostics } = await deployEnvironments(session, { ...flags, ...how }, run.signal);
  printAnswer({ ...listing(session, deployments), diagnostics }, false);
}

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
    ...['-d --demo', '--preview', '--us3'].map((names) => ({
      names,
      on: [5 as const],
      idle: 'pass such tarballs with -t',
    })),
  ],
};
