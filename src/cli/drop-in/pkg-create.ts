import { join } from 'node:path';
import { runBuild, type BuildPlan } from '../../build/build';
import { RESULT_FOLDER } from '../../build/collect';
import { resolveVersion } from '../../catalog/select';
import type { Generation } from '../../catalog/target';
import { Fault, usageFault, warning, type Diagnostic } from '../../core/diagnostic';
import { groupBy } from '../../core/order';
import { findDeployment, listDeployments } from '../../environment/deployments';
import { adoptRoot, findOldRoots } from '../../environment/synology/adopt';
import { appliesTo } from '../../plan/edges';
import { printDiagnostics } from '../../report/diagnostics';
import { printNote } from '../../report/output';
import { Progress } from '../../report/progress';
import { KEY_VARIABLE } from '../../spk/signing/settings';
import type { SignPackage } from '../../spk/signing/sign';
import { isFolder } from '../../workspace/locate';
import { summarise } from '../build';
import { deploying } from '../deploy';
import { chooseGoals, namedProjects, targetChoice, type Goal } from '../goals';
import { lintingFor } from '../linting';
import type { StepFlags } from '../options';
import { machineOptions, planBuild, type PlanOptions } from '../planning';
import { noPlatformGiven, openWorkspace, type WorkspaceSession } from '../session';
import { signerFor } from '../signing';
import { generationName, type CommandLine } from './flags';
import { fillOldPlaces } from './old-places';
import { PKG_CREATE_FLAGS, translate } from './pkg-create-flags';
import type { DropInCommand, DropInRun } from './run';

function chooseFor(session: WorkspaceSession, line: CommandLine, buildEnv: string): Goal[] {
  const [platform, dsm] = ['-p', '-v'].map((name) => line.value(name));
  const flags = {
    platform: [platform ?? 'all'],
    dsm: dsm === undefined ? undefined : [dsm],
    section: line.value('-e'),
  };
  const goals = chooseGoals(session, targetChoice(session, flags), namedProjects(session, line.words.slice(0, 1)));
  if (platform !== undefined) return goals;
  const present = [
    ...listDeployments(session.store),
    ...findOldRoots(session.catalog, buildEnv).map(({ target }) => target),
  ];
  const deployed = goals.filter(({ target }) =>
    present.some((one) => one.dsm === target.dsm && one.platform === target.platform),
  );
  if (deployed.length > 0) return deployed;
  throw noPlatformGiven(session.catalog, [...new Set(goals.map(({ target }) => target.dsm))]);
}

/** A workspace that was set up with Synology's EnvDeploy goes on with the same roots. */
async function adoptOldRoots(
  session: WorkspaceSession,
  goals: readonly Goal[],
  buildEnv: string,
  signal: AbortSignal,
): Promise<Diagnostic[]> {
  const diagnostics: Diagnostic[] = [];
  if (session.settings.toolchain === 'open') return diagnostics;
  for (const root of findOldRoots(session.catalog, buildEnv)) {
    if (!goals.some(({ target }) => target === root.target) || findDeployment(session.store, 'synology', root.target))
      continue;
    await deploying(session, {}, signal, (context) => adoptRoot(root, context, diagnostics));
  }
  return diagnostics;
}

/**
 * In the toolkit, dependencies that an earlier run built are still in the root, and people rely on that.
 * So they are taken here too, if the store has all that the depth leaves out.
 */
async function planWithEarlierBuilds(
  session: WorkspaceSession,
  flags: StepFlags,
  names: string[],
  options: PlanOptions,
): Promise<BuildPlan> {
  const asked = await planBuild(session, flags, names, options);
  if (flags.depth === 0) return asked;
  const built = new Set(asked.steps.map(({ source }) => source.project.name));
  const whole = await planBuild(session, { ...flags, deps: true, depth: 0 }, names, options).catch(
    (thrown: unknown) => {
      if (!(thrown instanceof Fault)) throw thrown;
    },
  );
  const lacking = whole?.steps.filter(
    ({ source, key }) => !built.has(source.project.name) && !session.store.find('steps', key),
  );
  if (whole && lacking?.length === 0) return whole;
  if (lacking)
    printNote(
      `Not built, as -x0 is not given: ${[...new Set(lacking.map(({ source }) => source.project.name))].join(', ')}`,
    );
  return asked;
}

/** The toolkit keeps its key in the root. Without a key it fails, where a warning will do. */
async function toolkitSigner(
  session: WorkspaceSession,
  plan: BuildPlan,
  buildEnv: string,
): Promise<SignPackage | undefined> {
  const folders = plan.environments.map(({ target }) =>
    join(buildEnv, `ds.${target.platform}-${target.dsm}`, 'root', '.gnupg'),
  );
  const keydir = process.env[KEY_VARIABLE] ? undefined : folders.find(isFolder);
  if (keydir ?? process.env[KEY_VARIABLE]) return signerFor(session, { keydir }, plan);
  const hint = `Put a key into ${KEY_VARIABLE}, or pass --no-sign (DSM 5) or -S (DSM 6).`;
  printDiagnostics([warning('not-signed', 'There is no key, so the packages are not signed', { hint })]);
  return undefined;
}

async function pkgCreate(line: CommandLine, run: DropInRun): Promise<void> {
  const session = await openWorkspace({ C: run.top });
  if (line.words.length === 0) throw usageFault('usage', 'No project is named', { hint: 'Name a folder of source/.' });
  const buildEnv = join(session.root, `build_env${line.suffix()}`);
  const asked = line.value('-v') && resolveVersion(session.catalog, line.value('-v') ?? '');
  run.generation = session.catalog.targets.find(({ dsm }) => dsm === asked)?.generation;

  // A project may name versions of several generations, and each reads the flags in its own way.
  for (const [generation, goals] of groupBy(
    chooseFor(session, line, buildEnv),
    ({ target }): Generation => target.generation,
  )) {
    run.generation = generation;
    const request = translate(line, generation);
    if (generation > 5 && line.words.length > 1) {
      throw usageFault('usage', `The toolkit of ${generationName(generation)} takes one project`, {
        hint: 'Quote several platforms, as in -p "avoton braswell".',
      });
    }
    const kept = goals.filter(({ target }) => !request.excluded.some((word) => appliesTo(word, target)));
    if (kept.length === 0)
      throw usageFault('usage', '-P leaves no platform', { hint: 'On DSM 4 and 5 it names platforms to leave out.' });
    printDiagnostics([...request.diagnostics, ...(await adoptOldRoots(session, kept, buildEnv, run.signal))]);

    for (const [dsm, ofVersion] of groupBy(kept, ({ target }) => target.dsm)) {
      const flags = {
        ...request.flags,
        C: run.top && session.root,
        dsm: [dsm],
        platform: ofVersion.map(({ target }) => target.platform),
      };
      const minSdk = line.value('--min-sdk');
      const plan = await planWithEarlierBuilds(session, flags, line.words, {
        packages: request.installs ? 'release-and-debug' : 'none',
        unpackaged: line.words.slice(1).map((word) => session.projects.nameFrom(word, session.start)),
        inherit: true,
        minSdk: minSdk && resolveVersion(session.catalog, minSdk),
      });
      if (!request.builds) {
        printNote('Nothing is built with these flags, and projects need no linking.');
        continue;
      }
      const sign = request.signs && dsm >= '5' ? await toolkitSigner(session, plan, buildEnv) : undefined;
      const machine = machineOptions(session, flags);
      const progress = new Progress(flags.verbose ?? false);
      const result = await runBuild(plan, {
        ...machine,
        makeJobs: request.makeJobs ?? machineOptions(session, {}).makeJobs,
        linting: lintingFor(session, flags),
        sign,
        results: request.collects ? join(session.root, RESULT_FOLDER + line.suffix()) : undefined,
        emit: progress.show,
        signal: run.signal,
      }).finally(() => progress.close());
      result.diagnostics.push(...(await fillOldPlaces(buildEnv, result.outcomes)));
      summarise(result, flags);
      run.exitCode = result.exitCode;
      if (run.exitCode !== 0) return;
    }
  }
}

export const PKG_CREATE: DropInCommand = { usage: '[flags] PROJECT', flags: PKG_CREATE_FLAGS, run: pkgCreate };
