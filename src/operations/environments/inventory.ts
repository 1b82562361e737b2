import { platformWord, splitList } from '../../catalog/select';
import { Fault, usageFault, warning, type Diagnostic } from '../../diagnostics/diagnostic';
import { listDeployments, removeDeployments, sizeOfParts } from '../../toolchains/deployments';
import type { Deployment } from '../../toolchains/environment';
import { appliesTo } from '../../plan/edges';
import type { Location, MachineRequest, TargetRequest } from '../../request/request';
import { openSession, type Session } from '../../resolve/session';
import { requestedVersions } from '../../resolve/target-words';
import { chooseRunner } from '../../runner/choose';
import type { Store } from '../../store/store';

export interface EnvironmentRequest extends TargetRequest, MachineRequest {
  /** Lets a removal name no platform and no version. */
  all?: boolean;
}

export interface Inventory {
  deployments: readonly Deployment[];
  /** What they have in common counts once. */
  bytes: number;
  store: string;
}

export function inventoryOf(store: Store, deployments: readonly Deployment[]): Inventory {
  const parts = deployments.flatMap((deployment) => deployment.parts);
  return { deployments, bytes: sizeOfParts(store, parts), store: store.root };
}

function matching({ catalog, store }: Session, request: EnvironmentRequest): Deployment[] {
  const versions = requestedVersions(catalog, request);
  const words = splitList(request.platforms ?? []).map((word) => platformWord(catalog, word).toLowerCase());
  return listDeployments(store).filter(({ dsm, platform, toolchain }) => {
    const target = catalog.targets.find((candidate) => candidate.dsm === dsm && candidate.platform === platform);
    return (
      (versions.length === 0 || versions.includes(dsm)) &&
      (!request.platforms || words.some((word) => (target ? appliesTo(word, target) : word === platform))) &&
      [undefined, 'auto', toolchain].includes(request.toolchain)
    );
  });
}

export async function listEnvironments(location: Location, request: EnvironmentRequest): Promise<Inventory> {
  const session = await openSession(location);
  return inventoryOf(session.store, matching(session, request));
}

export async function removeEnvironments(
  location: Location,
  request: EnvironmentRequest,
): Promise<{ removed: Deployment[]; diagnostics: Diagnostic[] }> {
  const session = await openSession(location);
  if (!request.all && !request.platforms && !request.dsm) {
    throw usageFault('no-environment', 'No environment is named', { hint: 'Pass -p, -v or --all.' });
  }
  const chosen = matching(session, request);
  if (chosen.length === 0 && !request.all) {
    const hint = '"synobuild env list" shows those that are.';
    throw usageFault('not-deployed', 'No such environment is deployed', { hint });
  }
  const unused = await removeDeployments(session.store, chosen);
  const diagnostics: Diagnostic[] = [];
  try {
    const runner = await chooseRunner(request.runner ?? session.settings.runner ?? 'auto', session.store);
    await runner.forget?.(unused);
  } catch (thrown) {
    if (!(thrown instanceof Fault)) throw thrown;
    const hint = 'They are named synobuild-environment; "docker image rm" removes them.';
    diagnostics.push(warning('images-left', `An engine may still hold their images: ${thrown.message}`, { hint }));
  }
  return { removed: chosen, diagnostics };
}
