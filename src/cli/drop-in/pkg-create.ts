import { resolveVersion } from '../../catalog/select';
import type { Generation, Target } from '../../catalog/target';
import { groupBy } from '../../support/order';
import { EXIT, usageFault } from '../../diagnostics/diagnostic';
import { buildAsToolkit } from '../../operations/toolkit/build';
import { adoptOldRoots, toolkitTargets } from '../../operations/toolkit/targets';
import { appliesTo } from '../../plan/edges';
import { printDiagnostics } from '../../report/diagnostics';
import { printNote } from '../../report/output';
import { openWorkspaceSession, type WorkspaceSession } from '../../resolve/session';
import { withProgress } from '../invocation';
import { summarise } from '../summarise';
import { generationName, type CommandLine, type DropInCommand, type DropInRun } from './command-line';
import { PKG_CREATE_FLAGS, translate } from './pkg-create-flags';

async function buildGeneration(
  session: WorkspaceSession,
  line: CommandLine,
  generation: Generation,
  targets: Target[],
  run: DropInRun,
): Promise<void> {
  const { request: common, verbose, excluded, diagnostics } = translate(line, generation);
  if (generation > 5 && line.words.length > 1) {
    const hint = 'Quote several platforms, as in -p "avoton braswell".';
    throw usageFault('usage', `The toolkit of ${generationName(generation)} takes one project`, { hint });
  }
  const kept = targets.filter((target) => !excluded.some((word) => appliesTo(word, target)));
  if (kept.length === 0)
    throw usageFault('usage', '-P leaves no platform', { hint: 'On DSM 4 and 5 it names platforms to leave out.' });
  const adopted = await withProgress(run, false, (observer) => adoptOldRoots(session, kept, common.suffix, observer));
  printDiagnostics([...diagnostics, ...adopted]);

  for (const [dsm, ofVersion] of groupBy(kept, (target) => target.dsm)) {
    const request = { ...common, dsm: [dsm], platforms: ofVersion.map(({ platform }) => platform) };
    const result = await withProgress(run, verbose, (observer) => buildAsToolkit(session, request, observer));
    if (result) run.exitCode = summarise(result, request, { C: run.top && session.root, verbose });
    else printNote('Nothing is built with these flags, and projects need no linking.');
    if (run.exitCode !== EXIT.done) return;
  }
}

async function pkgCreate(line: CommandLine, run: DropInRun): Promise<void> {
  const session = await openWorkspaceSession({ folder: run.top });
  if (line.words.length === 0) throw usageFault('usage', 'No project is named', { hint: 'Name a folder of source/.' });
  const [suffix, platform, dsm] = [line.suffix(), line.value('-p'), line.value('-v')];
  const asked = dsm && resolveVersion(session.catalog, dsm);
  run.generation = session.catalog.targets.find((target) => target.dsm === asked)?.generation;
  const selection = {
    projects: line.words.slice(0, 1),
    platforms: platform === undefined ? undefined : [platform],
    dsm: dsm === undefined ? undefined : [dsm],
    section: line.value('-e'),
  };

  const all = toolkitTargets(session, selection, suffix);
  // A project may name versions of several generations, and each reads the flags in its own way.
  for (const [generation, targets] of groupBy(all, (target) => target.generation)) {
    run.generation = generation;
    await buildGeneration(session, line, generation, targets, run);
    if (run.exitCode !== EXIT.done) return;
  }
}

export const PKG_CREATE: DropInCommand = { usage: '[flags] PROJECT', flags: PKG_CREATE_FLAGS, run: pkgCreate };
