import type { Target } from '../catalog/target';
import { error, warning, type Diagnostic } from '../diagnostics/diagnostic';
import { didYouMean } from '../diagnostics/suggest';
import type { Environment } from '../environment/environment';
import { withExtras } from '../environment/extras';
import type { WantedLibrary } from '../environment/libraries/library-parts';
import { deployCommand } from '../environment/synology/synology-environment';
import { fakerootPart } from '../environment/open/owners';
import type { Graph } from '../plan/graph';
import type { Source } from '../plan/steps';
import { CONF } from '../workspace/locate';
import { loadLock } from '../workspace/lock-file';
import { KERNEL_TREE_NAMES } from '../workspace/mentions';
import { CrossSupplier, type CrossInputs } from './cross-supplies';
import { sharedEnvironment } from './sharing-policy';
import type { WorkspaceSession } from './session';
import { Supplier, unlocked } from './supplies';

export type EnvironmentOf = (target: Target, shared: boolean, project?: string) => Environment;

function ownersLost({ name }: Source['project']): Diagnostic {
  const message = `The owners that ${name} sets do not reach its package, as fakeroot is not deployed`;
  return warning('owners-lost', message, { hint: 'With a network, run this once without --offline.' });
}

/** Where steps run, with what their project asks for in synobuild.yaml and `depends`. */
export async function projectEnvironments(
  session: WorkspaceSession,
  graphs: readonly Graph[],
  environments: ReadonlyMap<Target, Environment>,
  common: readonly WantedLibrary[],
  inputs: CrossInputs,
): Promise<{ environmentOf: EnvironmentOf; diagnostics: Diagnostic[] }> {
  const { settings, root } = session;
  const found = new Map<string, Environment>();
  const slot = ({ platform, dsm }: Target, shared: boolean, project = ''): string =>
    [platform, dsm, shared, project].join('/');
  const lock = await loadLock(root);
  const supplier = new Supplier(session, common, lock);
  const cross = new CrossSupplier(session, inputs, lock);
  const diagnostics: Diagnostic[] = [];
  for (const graph of graphs) {
    const { target, nodes } = graph;
    const own = environments.get(target) as Environment;
    const supplies = supplier.suppliesIn(graph);
    const sources = graph.order.flatMap((name) => inputs.sources.get(name) ?? []);
    for (const shared of [false, true]) {
      const plain = shared ? sharedEnvironment(session, target, own) : own;
      found.set(slot(target, shared), plain);
      for (const [name, extras] of Object.entries(settings.projects ?? {})) {
        if (!nodes.has(name)) continue;
        const locked = lock?.tools[name] ?? {};
        found.set(slot(target, shared, name), await withExtras(plain, extras, root, locked));
        for (const tool of (lock && extras.tools) ?? [])
          if (!Object.hasOwn(locked, tool))
            diagnostics.push(unlocked(tool, settings.placeOf('projects', name, 'tools')));
      }
      for (const [name, wanted] of supplies) {
        const place = slot(target, shared, name);
        found.set(place, supplier.supply(found.get(place) ?? plain, plain, name, wanted));
      }
      for (const { project } of sources.filter(({ setsOwners }) => setsOwners)) {
        const place = slot(target, shared, project.name);
        const environment = found.get(place) ?? plain;
        // Its library is for Debian's glibc.
        if (environment.toolchain !== 'open' || settings.projects?.[project.name]?.image) continue;
        if (inputs.offline && !session.store.find('parts', fakerootPart().key)) diagnostics.push(ownersLost(project));
        else found.set(place, { ...environment, parts: [...environment.parts, fakerootPart()] });
      }
      for (const source of sources.filter(({ systems }) => systems)) {
        const place = slot(target, shared, source.project.name);
        found.set(place, cross.supply(found.get(place) ?? plain, source, graph));
      }
    }
  }
  const environmentOf: EnvironmentOf = (target, shared, project) =>
    (found.get(slot(target, shared, project)) ?? found.get(slot(target, shared))) as Environment;
  return { environmentOf, diagnostics: [...diagnostics, ...supplier.diagnostics, ...cross.diagnostics] };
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
