import { targetName, type Target } from '../catalog/target';
import { error, warning, type Diagnostic } from '../diagnostics/diagnostic';
import type { ChosenTarget } from '../plan/targets';
import type { Store } from '../store/store';
import type { Settings } from '../project/settings';
import { findDeployment } from './deployments';
import type { Environment, ToolchainName } from './environment';
import { openEnvironment } from './open/open-environment';
import { brokenPin } from './synology/digests';
import { deployCommand, synologyEnvironment } from './synology/synology-environment';

export type ToolchainChoice = 'auto' | ToolchainName;

/**
 * `auto` takes a deployed Synology toolkit, and otherwise the open toolchain. A target that cannot be served is an
 * error if it was asked for by name or if none can, and is otherwise left out with a warning.
 */
export function chooseEnvironments(
  chosen: readonly ChosenTarget[],
  toolchain: ToolchainChoice,
  { store, settings }: { store: Store; settings: Settings },
): { environments: Map<Target, Environment>; diagnostics: Diagnostic[] } {
  const environments = new Map<Target, Environment>();
  const diagnostics: Diagnostic[] = [];
  const unserved: ChosenTarget[] = [];
  for (const { target, named } of chosen.filter((one) => !environments.has(one.target))) {
    const deployment = toolchain === 'open' ? undefined : findDeployment(store, 'synology', target);
    if (deployment) {
      environments.set(target, synologyEnvironment(target, deployment));
      for (const [name, sha256] of Object.entries(deployment.toolkit?.tarballs ?? {})) {
        diagnostics.push(...brokenPin(name, sha256, settings));
      }
    } else if (toolchain === 'synology') unserved.push({ target, named });
    else environments.set(target, openEnvironment(target));
  }
  for (const { target, named } of unserved) {
    const report = named || environments.size === 0 ? error : warning;
    const message = `No Synology toolkit is deployed for ${targetName(target)}`;
    const hint = `To get Synology's toolkit, run: ${deployCommand(target)}`;
    diagnostics.push(report('not-deployed', message, { hint }));
  }
  return { environments, diagnostics };
}
