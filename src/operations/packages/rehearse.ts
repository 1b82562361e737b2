import { matchPlatform, platformWord, splitList } from '../../catalog/select';
import type { Target } from '../../catalog/target';
import { usageFault, type Diagnostic } from '../../diagnostics/diagnostic';
import { emulatorPart } from '../../toolchains/emulators';
import { deployParts } from '../../toolchains/part';
import { rehearsalParts } from '../../rehearse/root';
import type { Location, MachineRequest, TargetRequest } from '../../request/request';
import { openSession, type Session } from '../../resolve/session';
import { requestedVersions } from '../../resolve/target-words';
import { asDiagnostic } from '../../package/lint/findings';
import { PackageFile, refusingBroken } from '../../package/package-file';
import { readPayload } from '../../package/payload';
import { targetsReached } from '../../package/arch';
import { claimedVersions } from '../../package/fit';
import type { ChosenGlibc } from '../../rehearse/glibc-choice';
import type { RehearsalEvent } from '../../rehearse/judge';
import type { Staged, Timing } from '../../rehearse/stage-files';
import { isProjectName } from '../../project/depends';
import { deploying } from '../environments/deploying';
import type { Observer } from '../results';

export interface RehearsalRequest extends TargetRequest, MachineRequest, Timing {
  file: string;
  upgradeFrom?: string;
  /** KEY=VALUE, in place of a wizard's defaults. */
  answers: string[];
  network: boolean;
}

export interface RehearsalResult {
  target: Target;
  events: RehearsalEvent[];
  glibcs: ChosenGlibc[];
  diagnostics: Diagnostic[];
}

function stage(path: string): Promise<Staged> {
  return refusingBroken(path, async () => {
    const file = await PackageFile.open(path);
    if (!isProjectName(file.info.get('package') ?? '')) {
      const details = { file: path, hint: '"synobuild lint" tells more.' };
      throw usageFault('broken-package', 'INFO sets no package name that a folder can have', details);
    }
    return { file, payload: await readPayload(file) };
  });
}

/** By default the oldest DSM that it claims, on a platform that needs no emulator if it has one. */
function chooseTarget(session: Session, { file }: Staged, request: TargetRequest): Target {
  const { catalog } = session;
  const versions = request.dsm ? requestedVersions(catalog, request) : claimedVersions(catalog, file.info);
  const asked =
    request.platforms &&
    splitList(request.platforms).flatMap((word) => matchPlatform(catalog.targets, platformWord(catalog, word)).targets);
  const reached = targetsReached(catalog, file.info, versions).filter((target) => !asked || asked.includes(target));
  const oldest = reached.filter(({ dsm }) => dsm === reached[0]?.dsm);
  const target = oldest.find(({ kernelArch }) => kernelArch === 'x86_64') ?? oldest[0];
  if (target) return target;
  const message = `With arch="${file.info.get('arch')}", the package reaches no such platform of DSM ${versions.join(', ')}`;
  throw usageFault('not-reached', message, { file: file.path, hint: '"synobuild inspect" shows what it reaches.' });
}

/** Downloads what rehearsals need. */
export async function prepareRehearsals(
  location: Location,
  request: MachineRequest,
  observer: Observer,
): Promise<Diagnostic[]> {
  const { prepareGlibcs } = await import('../../rehearse/glibc-choice');
  return deploying(await openSession(location), request, observer, async (context) => {
    await deployParts([...rehearsalParts(), emulatorPart()], context);
    return prepareGlibcs(context);
  });
}

export async function rehearseFile(
  location: Location,
  request: RehearsalRequest,
  observer: Observer,
): Promise<RehearsalResult> {
  const { file, upgradeFrom, answers, network, timeoutSeconds, settleSeconds } = request;
  const session = await openSession(location);
  const [next, previous] = [await stage(file), upgradeFrom === undefined ? undefined : await stage(upgradeFrom)];
  if (previous && previous.file.info.get('package') !== next.file.info.get('package')) {
    const hint = 'Name an earlier version of the same one.';
    throw usageFault('other-package', 'This is another package, so it cannot be upgraded', { file: upgradeFrom, hint });
  }
  const target = chooseTarget(session, next, request);

  const { findings } = await (await import('../../package/lint/lint')).lintPackage(file, session.catalog, [target.dsm]);
  const ignored = session.settings.lint?.ignore ?? [];
  const refusals = findings.filter(({ severity, code }) => severity === 'error' && !ignored.includes(code));
  const { rehearse } = await import('../../rehearse/rehearse');
  const { events, glibcs, diagnostics } = await deploying(session, request, observer, (context) =>
    rehearse({ target, next, previous, answers, network, timeoutSeconds, settleSeconds }, context),
  );
  const refused = refusals.map((finding) => asDiagnostic(finding, file));
  return { target, events, glibcs, diagnostics: [...refused, ...diagnostics] };
}
