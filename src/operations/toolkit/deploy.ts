import { join } from 'node:path';
import { resolveVersion } from '../../catalog/select';
import { usageFault } from '../../diagnostics/diagnostic';
import { listDeployments, removeDeployments } from '../../toolchains/deployments';
import type { Deployment } from '../../toolchains/environment';
import { targetsFor } from '../../plan/targets';
import type { Session } from '../../resolve/session';
import { platformWords, settingVersions } from '../../resolve/target-words';
import { isFolder } from '../../project/locate';
import { deployEnvironments, type Deployed, type DeployRequest } from '../environments/deploy';
import type { Observer } from '../results';

/** That of the toolkit's branch that most people have. */
export const DEFAULT_VERSION = '7.2';

export interface ToolkitDeployRequest {
  dsm: string;
  platforms: readonly string[];
  /** A folder of tarballs. */
  tarballs?: string;
  /** Takes those that an earlier run left in the workspace. */
  keptTarballs: boolean;
}

export function toolkitVersion(session: Session, typed: string | undefined): string {
  return resolveVersion(session.catalog, typed ?? settingVersions(session)[0] ?? DEFAULT_VERSION);
}

export async function clearAsToolkit(session: Session, request: ToolkitDeployRequest): Promise<Deployment[]> {
  const { dsm, platforms } = request;
  const words = platformWords(session, { platforms });
  const chosen = targetsFor(session.catalog, words, [dsm]).map(({ target }) => target.platform);
  const cleared = listDeployments(session.store).filter((one) => one.dsm === dsm && chosen.includes(one.platform));
  await removeDeployments(session.store, cleared);
  return cleared;
}

/** Deploys as EnvDeploy does, which keeps its downloads in the workspace. */
export function deployAsToolkit(
  { root, store, settings }: Session,
  request: ToolkitDeployRequest,
  observer: Observer,
): Promise<Deployed> {
  const kept = join(root, 'toolkit_tarballs');
  const deploy: DeployRequest = { dsm: [request.dsm], platforms: request.platforms };
  if (settings.toolchain !== 'open') {
    if (request.keptTarballs && !isFolder(kept)) {
      const hint = 'Put the tarballs there, or run it without -D to download them.';
      throw usageFault('no-tarball', `There is no folder ${kept}`, { hint });
    }
    const tarballs = request.keptTarballs ? kept : request.tarballs;
    // The toolkit takes whatever file it is given. So does this, but it reports a change.
    deploy.source = tarballs ? { tarballs, update: true } : { downloadDir: kept };
  }
  return deployEnvironments({ folder: root, store: store.root }, deploy, observer);
}
