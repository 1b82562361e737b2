import type { Catalog, Target } from '../catalog/target';
import { digestOf } from '../core/digest';
import { remember } from '../core/memo';
import type { TreeEntry } from '../core/tree';
import type { ErrorPatterns } from '../workspace/error-patterns';
import type { Repository } from '../workspace/git';
import type { Hook } from '../workspace/hooks';
import type { Project } from '../workspace/projects';
import { isShellScript } from '../workspace/script-text';
import type { Snapshot } from '../workspace/snapshot';
import type { Phase, Variables } from './compiler-variables';
import type { Graph } from './graph';
import { toolkitFiles } from './toolkit-files';
import { scriptVariables, type ScriptVariables } from './variables';

/** A project's files, as read before planning. */
export interface Source {
  project: Project;
  snapshot: Snapshot;
  repository?: Repository;
  /** File names in SynoBuildConf. */
  scripts: { build?: string; installDev?: string; install?: string };
  errorPatterns: ErrorPatterns;
  hooks: Hook[];
  /** Names its folder in result_spk, in place of INFO's package. */
  resultName?: string;
}

export interface Step {
  /** A digest of everything that the step can see. */
  key: string;
  phase: Phase;
  debug: boolean;
  source: Source;
  /** Identifies the root that it runs in. */
  environment: string;
  /** More than one when their inputs are the same. */
  targets: [Target, ...Target[]];
  /** It starts from their layers, and from those of what they need. */
  needs: Step[];
  references: Source[];
  variables: ScriptVariables;
  toolkitFiles: TreeEntry[];
}

export interface PlanInputs {
  catalog: Catalog;
  graphs: readonly Graph[];
  sources: ReadonlyMap<string, Source>;
  /** The target as its toolchain describes it. */
  describe(target: Target): Target;
  /** Identifies the root that a project's steps run in. */
  environmentOf(target: Target, project: string): string;
  /** Projects that are built but not packaged, although they are roots. */
  unpackaged?: readonly string[];
  /** Identifies our own scripts in the container. */
  recipe: string;
  /** The user's variables. */
  passedTo(source: Source, target: Target): Variables;
  /** SOURCE_DATE_EPOCH. */
  epoch: number;
  offline: boolean;
  packages: 'none' | 'release' | 'release-and-debug';
}

/** A few projects pack their .spk in install-dev. */
function makesPackage({ scripts, snapshot }: Source): boolean {
  const mentioned = (word: string): boolean => snapshot.mentions.get(word)?.some(isShellScript) ?? false;
  return scripts.install !== undefined || mentioned('pkg_make_spk') || mentioned('/image/packages');
}

function sourceIdentity({ project, snapshot, repository }: Source): unknown {
  return [project.name, snapshot.digest, repository?.digest];
}

/** Every step, each after those that it needs. Nothing is read or run. */
export function planSteps(inputs: PlanInputs): Step[] {
  const steps = new Map<string, Step>();
  const sourceOf = (name: string): Source => {
    const source = inputs.sources.get(name);
    if (!source) throw new Error(`${name} was not read before planning`);
    return source;
  };

  for (const { target, nodes, order, roots } of inputs.graphs) {
    const described = inputs.describe(target);
    const files = toolkitFiles(described, inputs.catalog);
    const shared = digestOf([inputs.recipe, files, inputs.offline]);
    const packaged = new Set(roots.filter((name) => !inputs.unpackaged?.includes(name)));

    const addStep = (source: Source, phase: Phase, debug: boolean, needs: Step[], references: Source[]): Step => {
      const { name } = source.project;
      // Only a library that reads PackageName is rebuilt for each package that needs it.
      const readsPackageName = source.snapshot.mentions.has('PackageName') && !packaged.has(name);
      const packageName = readsPackageName ? ([...packaged][0] ?? name) : name;
      const variables = scriptVariables({ target: described, phase, project: name, packageName, debug });
      Object.assign(
        variables.exported,
        { SOURCE_DATE_EPOCH: String(inputs.epoch) },
        inputs.passedTo(source, described),
      );
      const hooks = source.hooks.filter(
        ({ generations }) => packaged.has(name) && generations.includes(target.generation),
      );
      variables.shell.__hooks = hooks.map(({ kind, file }) => `${kind}=${file}`).join(' ');
      const environment = inputs.environmentOf(target, name);
      const key = digestOf([
        shared,
        environment,
        phase,
        variables,
        sourceIdentity(source),
        references.map(sourceIdentity),
        needs.map((step) => step.key),
      ]);
      const step = remember(steps, key, (): Step => {
        return {
          key,
          phase,
          debug,
          source,
          environment,
          targets: [target],
          needs,
          references,
          variables,
          toolkitFiles: files,
        };
      });
      if (!step.targets.includes(target)) step.targets.push(target);
      return step;
    };

    const built = new Map<string, Step>();
    for (const name of order) {
      const source = sourceOf(name);
      const needs = nodes.get(name)?.needs.flatMap((edge) => built.get(edge.to) ?? []) ?? [];
      const references = nodes.get(name)?.references.map((edge) => sourceOf(edge.to)) ?? [];
      const build = addStep(source, 'build', false, needs, references);
      built.set(name, build);
      if (inputs.packages === 'none' || !packaged.has(name) || !makesPackage(source)) continue;
      addStep(source, 'package', false, [build], []);
      if (inputs.packages === 'release-and-debug') addStep(source, 'package', true, [build], []);
    }
  }
  return [...steps.values()];
}

/** The steps whose layers a step starts from, lowest first. The order depends on that step alone. */
export function stepsBelow(step: Step): Step[] {
  const below: Step[] = [];
  const seen = new Set<Step>();
  const stack = [{ step, next: 0 }];
  for (let top = stack.at(-1); top; top = stack.at(-1)) {
    const need = top.step.needs[top.next++];
    if (!need) {
      stack.pop();
      if (top.step !== step) below.push(top.step);
    } else if (!seen.has(need)) {
      seen.add(need);
      stack.push({ step: need, next: 0 });
    }
  }
  return below;
}
