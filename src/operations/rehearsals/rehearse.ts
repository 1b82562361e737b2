import { System, type Fact } from '../../catalog/system';
import { loadFacts } from '../../catalog/system-files';
import { targetName, type Target } from '../../catalog/target';
import { error, Fault, EXIT, usageFault, warning, type Diagnostic } from '../../diagnostics/diagnostic';
import { asDiagnostic } from '../../package/lint/findings';
import { lintPackage } from '../../package/lint/lint';
import { RULES } from '../../package/lint/rules';
import { dependenciesOf, objectionTo } from '../../package/relations';
import { prepareGlibcs } from '../../rehearse/glibc-choice';
import { openRealRoot, withRoot, type RealRoot } from '../../rehearse/real-root';
import { idleAnswers } from '../../rehearse/idle-answers';
import { rehearse, type Rehearsed } from '../../rehearse/rehearse';
import { rehearsalParts } from '../../rehearse/root';
import type { RehearsalOptions, Role, Staged } from '../../rehearse/scene';
import type { Location, MachineRequest, StepRequest, TargetRequest } from '../../request/request';
import { openSession, type Session } from '../../resolve/session';
import { deployParts } from '../../toolchains/part';
import { deploying } from '../environments/deploying';
import type { Observer } from '../results';
import { askedTargets, chooseTarget, refuseMisfit, requestForRoot, stage, targetOfPrevious } from './cast';
import { buildForRehearsal, onceForEachAbi, projectMaking } from './projects';

export interface RehearsalRequest extends StepRequest, RehearsalOptions {
  /** Without it, the packages of the projects are rehearsed. */
  file?: string;
  upgradeFrom?: string;
  /** The files of packages to install first. */
  with?: string[];
  /** A folder or a tar of a real DSM system. */
  root?: string;
}

export interface RehearsalResult extends Omit<Rehearsed, 'openShell'> {
  target: Target;
  file: string;
  level: 'default' | 'root';
  openShell(at: string): Promise<unknown>;
}

/** One request, with what all its rehearsals share. */
export interface Stage {
  location: Location;
  session: Session;
  request: RehearsalRequest;
  observer: Observer;
  root?: RealRoot;
}

/** Downloads what rehearsals need. */
export async function prepareRehearsals(
  location: Location,
  request: MachineRequest & TargetRequest,
  observer: Observer,
): Promise<Diagnostic[]> {
  const session = await openSession(location);
  const targets = askedTargets(session.catalog, request) ?? [];
  return deploying(session, request, observer, async (context) => {
    await deployParts(rehearsalParts(), context);
    return prepareGlibcs(targets, context);
  });
}

async function fromWorkspace(
  name: string,
  target: Target,
  { location, request, observer }: Stage,
  notes: Diagnostic[],
): Promise<Staged | undefined> {
  const project = await projectMaking(location, name);
  if (!project) return undefined;
  try {
    const wanted = { ...request, projects: [project], platforms: [target.platform], dsm: [target.dsm] };
    const built = (await buildForRehearsal(location, wanted, observer)).find((one) => one.name === name);
    return built && (await stage(built.path, built.fileName));
  } catch (thrown) {
    if (!(thrown instanceof Fault) || thrown.exitCode > EXIT.usage) throw thrown;
    const message = `The project ${project} could not be built for ${targetName(target)}: ${thrown.message}`;
    notes.push(
      warning('dependency-unbuilt', message, {
        hint: `Run: synobuild -p ${target.platform} -v ${target.dsm} ${project}`,
      }),
    );
    return undefined;
  }
}

/** Those of --with, and those that are projects of the workspace. Each comes after what it needs. */
async function gatherDependencies(next: Staged, target: Target, on: Stage, notes: Diagnostic[]): Promise<Staged[]> {
  const given = await Promise.all((on.request.with ?? []).map((path) => stage(path)));
  for (const one of given) refuseMisfit(on.session.catalog, one, target);
  const nameOf = ({ file }: Staged): string => file.info.get('package') ?? '';
  const [order, seen]: [Staged[], Set<string>] = [[], new Set([nameOf(next)])];
  const visit = async (names: readonly string[]): Promise<void> => {
    for (const name of names) {
      if (seen.has(name)) continue;
      seen.add(name);
      const found = given.find((one) => nameOf(one) === name) ?? (await fromWorkspace(name, target, on, notes));
      if (found) await visit(dependenciesOf(found.file, target.dsm).map((one) => one.name));
      if (found) order.push(found);
    }
  };
  await visit([...dependenciesOf(next.file, target.dsm).map(({ name }) => name), ...given.map(nameOf)]);
  return order;
}

/** What a NAS refuses, and what lint knows of how the package will behave there. */
async function lintFindings(
  { file, shownAs }: Staged,
  target: Target,
  session: Session,
  facts: readonly Fact[],
): Promise<Diagnostic[]> {
  const { findings } = await lintPackage(file.path, session.catalog, [target.dsm], facts);
  return findings
    .filter(
      ({ severity, code }) =>
        (severity === 'error' || RULES[code].isRehearsed) && !session.settings.lint?.ignore?.includes(code),
    )
    .map((finding) => asDiagnostic(finding, shownAs));
}

function refusals({ file, shownAs }: Staged, others: readonly Staged[]): Diagnostic[] {
  const details = {
    file: `${shownAs}/INFO`,
    hint: 'Package Center would refuse it. Correct INFO, or the other package.',
  };
  return others
    .flatMap((other) => objectionTo(file, other.file) ?? [])
    .map((message) => error('relation-unmet', message, details));
}

export async function rehearseOn(on: Stage, next: Staged, target: Target): Promise<RehearsalResult> {
  const { session, request, observer, root } = on;
  const previous = request.upgradeFrom === undefined ? undefined : await stage(request.upgradeFrom);
  if (previous && previous.file.info.get('package') !== next.file.info.get('package')) {
    const hint = 'Name an earlier version of the same one.';
    throw usageFault('other-package', 'This is another package, so it cannot be upgraded', {
      file: previous.shownAs,
      hint,
    });
  }
  const earlier = previous && targetOfPrevious(session.catalog, previous, target);
  if (root && earlier && earlier !== target)
    throw usageFault('usage', 'A real root cannot be updated from DSM 6 to 7', {
      hint: 'Leave out --root or --upgrade-from.',
    });
  const facts = root ? withRoot(await loadFacts(), root) : await loadFacts();
  const cast = (staged: Staged, where = target): Role => ({ ...staged, system: new System(facts, where) });
  const notes = await lintFindings(next, target, session, facts);
  const dependencies = (await gatherDependencies(next, target, on, notes)).map((one) => cast(one));
  notes.push(
    ...refusals(next, dependencies),
    ...idleAnswers(
      request.answers,
      [next, ...dependencies, ...(previous ? [previous] : [])].map(({ file }) => file),
    ),
  );
  const rehearsal = { ...request, root, dependencies, next: cast(next), previous: previous && cast(previous, earlier) };
  const rehearsed = await deploying(session, request, observer, (context) => rehearse(rehearsal, context));
  return {
    ...{ ...rehearsed, target, file: next.shownAs, level: root ? 'root' : 'default' },
    diagnostics: [...notes, ...rehearsed.diagnostics],
    openShell: (at) => deploying(session, request, observer, (context) => rehearsed.openShell(at, context)),
  };
}

/** One result for a file. For projects, one for each package, DSM version and ABI. */
export async function rehearseRequest(
  location: Location,
  request: RehearsalRequest,
  observer: Observer,
): Promise<RehearsalResult[]> {
  const [session, { file, root: path }] = [await openSession(location), request];
  if (path !== undefined && request.network)
    throw usageFault('usage', "A real root gets no network, as DSM's programs call Synology's servers", {
      hint: 'Leave out --network.',
    });
  const next = file === undefined ? undefined : await stage(file);
  const root =
    path === undefined
      ? undefined
      : await deploying(session, request, observer, (context) => openRealRoot(path, context));
  const wanted = root ? { ...request, ...requestForRoot(session.catalog, root, request) } : request;
  const on: Stage = { location, session, request: wanted, observer, root };
  if (next) return [await rehearseOn(on, next, chooseTarget(session.catalog, next, wanted))];

  const built = await buildForRehearsal(location, wanted, observer);
  const results: RehearsalResult[] = [];
  for (const { file: one, target } of onceForEachAbi(built))
    results.push(await rehearseOn(on, await stage(one.path, one.fileName), target));
  if (results.length > 0) return results;
  throw usageFault('no-package', 'The build gave no .spk to rehearse', {
    hint: 'Name a project that has an install script, or an .spk file.',
  });
}
