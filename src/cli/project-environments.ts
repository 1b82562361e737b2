import type { Target } from '../catalog/target';
import { error, warning, type Diagnostic } from '../core/diagnostic';
import { remember } from '../core/memo';
import { didYouMean } from '../core/suggest';
import type { Environment } from '../environment/environment';
import { withExtras } from '../environment/extras';
import { deployCommand } from '../environment/synology/synology-environment';
import type { Graph } from '../plan/graph';
import type { Source } from '../plan/steps';
import { CONF } from '../workspace/locate';
import type { WorkspaceSession } from './session';

const KERNEL_TREE_NAMES = ['KSRC', 'KDIR', 'KSP', 'KERNEL_SEARCH_PATH', 'KernelDir'];

/** The environments of those projects that ask for something in synobuild.yaml. */
export async function projectEnvironments(
  { settings, projects }: WorkspaceSession,
  graphs: readonly Graph[],
  environments: ReadonlyMap<Target, Environment>,
): Promise<Map<Target, Map<string, Environment>>> {
  const own = new Map<Target, Map<string, Environment>>();
  for (const { target, nodes } of graphs) {
    for (const [name, extras] of Object.entries(settings.projects ?? {})) {
      const plain = environments.get(target);
      if (!plain || !nodes.has(name)) continue;
      remember(own, target, () => new Map<string, Environment>()).set(
        name,
        await withExtras(plain, extras, projects.workspace.root),
      );
    }
  }
  return own;
}

export function unknownProjectSettings({ settings, projects }: WorkspaceSession): Diagnostic[] {
  return Object.keys(settings.projects ?? {})
    .filter((name) => !projects.find(name))
    .map((name) => {
      const hint = `${didYouMean(name, projects.folderNames())}Correct the name, or remove these settings.`;
      return warning('missing-project', `There is no project "${name}"`, {
        ...settings.placeOf('projects', name),
        hint,
      });
    });
}

/** A project that has a module's Makefile and whose build script names the kernel tree cannot build on `open`. */
export function kernelRefusals(
  { project, snapshot, scripts }: Source,
  { toolchain, target }: Environment,
): Diagnostic[] {
  const script = `${CONF}/${scripts.build}`;
  const needsKernel =
    snapshot.mentions.has('obj-m') && KERNEL_TREE_NAMES.some((name) => snapshot.mentions.get(name)?.includes(script));
  if (toolchain !== 'open' || !needsKernel) return [];
  return [
    error('needs-kernel', `${project.name} builds a kernel module, and the open toolchain has no kernel tree`, {
      file: `${project.folder}/${script}`,
      hint: `A module must be built against Synology's own kernel, with its GCC. Run: ${deployCommand(target)}`,
    }),
  ];
}
