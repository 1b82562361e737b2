import type { Target } from '../../catalog/target';
import type { Diagnostic } from '../../diagnostics/diagnostic';
import { findDeployment, listDeployments } from '../../toolchains/deployments';
import { adoptRoot, findOldRoots } from '../../toolchains/synology/adopt';
import { chooseGoals, namedProjects } from '../../resolve/goals';
import type { ProjectRequest } from '../../request/request';
import type { WorkspaceSession } from '../../resolve/session';
import { noPlatformGiven, targetChoice } from '../../resolve/target-words';
import { deploying } from '../environments/deploying';
import type { Observer } from '../results';
import { buildEnvFolder } from './old-places';

/** The targets that PkgCreate.py would take. With no platform given, those that are deployed or that EnvDeploy has a root for. */
export function toolkitTargets(session: WorkspaceSession, request: ProjectRequest, suffix: string): Target[] {
  const choice = targetChoice(session, { ...request, platforms: request.platforms ?? ['all'] });
  const targets = chooseGoals(session, choice, namedProjects(session, request.projects)).map(({ target }) => target);
  if (request.platforms) return targets;
  const roots = findOldRoots(session.catalog, buildEnvFolder(session.root, suffix));
  const present = [...listDeployments(session.store), ...roots.map(({ target }) => target)];
  const deployed = targets.filter(({ dsm, platform }) =>
    present.some((one) => one.dsm === dsm && one.platform === platform),
  );
  if (deployed.length > 0) return deployed;
  throw noPlatformGiven(session.catalog, [...new Set(targets.map(({ dsm }) => dsm))]);
}

/** A workspace that was set up with Synology's EnvDeploy goes on with the same roots. */
export async function adoptOldRoots(
  session: WorkspaceSession,
  targets: readonly Target[],
  suffix: string,
  observer: Observer,
): Promise<Diagnostic[]> {
  const diagnostics: Diagnostic[] = [];
  if (session.settings.toolchain === 'open') return diagnostics;
  for (const root of findOldRoots(session.catalog, buildEnvFolder(session.root, suffix))) {
    if (!targets.includes(root.target) || findDeployment(session.store, 'synology', root.target)) continue;
    await deploying(session, {}, observer, (context) => adoptRoot(root, context, diagnostics));
  }
  return diagnostics;
}
