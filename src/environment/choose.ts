import { targetName, type Target } from '../catalog/target';
import { error, warning, type Diagnostic } from '../core/diagnostic';
import type { ChosenTarget } from '../plan/goals';
import type { Environment, ToolchainName } from './environment';
import { openEnvironment, openRefusal } from './open/open-environment';

export type ToolchainChoice = 'auto' | ToolchainName;

/** A target that cannot be served is an error if it was asked for by name, and is otherwise left out with a warning. */
export function chooseEnvironments(
  chosen: readonly ChosenTarget[],
  toolchain: ToolchainChoice,
): { environments: Map<Target, Environment>; diagnostics: Diagnostic[] } {
  const environments = new Map<Target, Environment>();
  const diagnostics: Diagnostic[] = [];
  const servesSome = chosen.some(({ target }) => !openRefusal(target));
  for (const { target, named } of chosen) {
    const refusal = openRefusal(target);
    if (toolchain === 'synology') {
      const message = `No Synology toolkit is deployed for ${targetName(target)}`;
      diagnostics.push(error('not-deployed', message, { hint: 'Use --toolchain open.' }));
    } else if (refusal) {
      const report = named || !servesSome ? error : warning;
      diagnostics.push(
        report('unsupported-target', refusal, { hint: "Only Synology's own toolkit can build for it." }),
      );
    } else if (!environments.has(target)) environments.set(target, openEnvironment(target));
  }
  return { environments, diagnostics };
}
