import { targetsOf } from '../catalog/select';
import { platformMacros, withoutPlatform, type Catalog, type Target } from '../catalog/target';
import { digestOf } from '../system/digest';
import { remember } from '../collections/memo';
import type { TreeEntry } from '../collections/file-tree';
import type { BuildSystems } from '../workspace/build-systems';
import type { ErrorPatterns } from '../workspace/error-patterns';
import type { Repository, Withheld } from '../workspace/git';
import type { Hook } from '../workspace/hooks';
import { KERNEL_TREE_NAMES, PLATFORM_VARIABLES } from '../workspace/mentions';
import type { Project } from '../workspace/projects';
import { isShellScript } from '../workspace/script-text';
import type { Snapshot } from '../workspace/snapshot';
import type { Phase, Variables } from './compiler-variables';
import { addCrossVariables } from './cross-variables';
import type { Graph } from './graph';
import { toolkitFiles } from './toolkit-files';
import { scriptVariables, type ScriptVariables } from './variables';

/** A project's files, as read before planning. */
export interface Source {
  project: Project;
  snapshot: Snapshot;
  repository?: Repository;
  withheld?: Withheld;
  /** File names in SynoBuildConf. */
  scripts: { build?: string; installDev?: string; install?: string };
  errorPatterns: ErrorPatterns;
  hooks: Hook[];
  /** Absent where it needs none of our defaults for cross-compiling. */
  systems?: BuildSystems;
  /** Its install script may give files an owner. */
  setsOwners?: boolean;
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
  /** Identifies that root less what its project adds. */
  toolchain: string;
  /** More than one when their inputs are the same. */
  targets: [Target, ...Target[]];
  /** It starts from their layers, and from those of what they need. */
  needs: Step[];
  references: Source[];
  variables: ScriptVariables;
  toolkitFiles: TreeEntry[];
  recipe: string;
  offline: boolean;
  /** A program of its root that runs it, and tells whether it used the network. */
  watcher?: string;
  /** Why a build step knows its platform. Without a reason it does not, and platforms that compile alike share it. */
  unshared?: string;
}

export interface PlanInputs {
  catalog: Catalog;
  graphs: readonly Graph[];
  sources: ReadonlyMap<string, Source>;
  /** The target as the toolchain of its own steps, or of its shared ones, describes it. */
  describe(target: Target, shared: boolean): Target;
  /** Identifies the root that a project's steps run in, or without a project the toolchain's own. */
  environmentOf(target: Target, project: string | undefined, shared: boolean): string;
  /** Why a project's own files or settings keep its build from being shared. */
  whyUnshared(source: Source, target: Target): string | undefined;
  /** The user vouches for its being the same on all platforms. */
  isVouchedFor?(source: Source): boolean;
  watcherOf?(target: Target): string | undefined;
  /** Projects that are built but not packaged, although they are roots. */
  unpackaged?: readonly string[];
  /** Identifies our own scripts in the container. */
  recipe: string;
  /** The user's variables. */
  passedTo(source: Source, target: Target, phase: Phase): Variables;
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

/** What all steps of a target have in common. */
interface Setting {
  target: Target;
  files: TreeEntry[];
  /** The variables and macros that would tell it from the other platforms of its DSM version. */
  names: string;
  digest: string;
}

type StepInputs = Pick<Step, 'source' | 'phase' | 'debug' | 'needs' | 'references' | 'unshared'>;

class Planner {
  readonly steps = new Map<string, Step>();
  readonly #settings = new Map<string, Setting>();
  /** Spares working a shared step out again for each of its platforms. */
  readonly #requests = new Map<string, Step>();

  constructor(private readonly inputs: PlanInputs) {}

  add({ target, nodes, order, roots }: Graph): void {
    const { inputs } = this;
    const packaged = roots.filter((name) => !inputs.unpackaged?.includes(name));
    const own = this.#settingOf(inputs.describe(target, false));
    const shared = this.#settingOf(withoutPlatform(inputs.describe(target, true)));
    const built = new Map<string, Step>();
    for (const name of order) {
      const source = this.#sourceOf(name);
      const needs = nodes.get(name)?.needs.flatMap((edge) => built.get(edge.to) ?? []) ?? [];
      const references = nodes.get(name)?.references.map((edge) => this.#sourceOf(edge.to)) ?? [];
      const unshared = this.#whyUnshared(source, needs, references, target);
      const request: StepInputs = { source, phase: 'build', debug: false, needs, references, unshared };
      const build = this.#stepFor(request, target, unshared ? own : shared, packaged);
      built.set(name, build);
      if (inputs.packages === 'none' || !makesPackage(source) || !packaged.includes(name)) continue;
      for (const debug of inputs.packages === 'release' ? [false] : [false, true]) {
        this.#stepFor({ source, phase: 'package', debug, needs: [build], references: [] }, target, own, packaged);
      }
    }
  }

  #sourceOf(name: string): Source {
    const source = this.inputs.sources.get(name);
    if (!source) throw new Error(`${name} was not read before planning`);
    return source;
  }

  #settingOf(target: Target): Setting {
    const { catalog, recipe, offline } = this.inputs;
    return remember(this.#settings, JSON.stringify(target), () => {
      const files = toolkitFiles(target, catalog);
      const macros = targetsOf(catalog, target.dsm).flatMap(platformMacros);
      const names = [...new Set([...PLATFORM_VARIABLES, ...KERNEL_TREE_NAMES, ...macros])].join(' ');
      return { target, files, names, digest: digestOf([recipe, files, offline]) };
    });
  }

  #whyUnshared(
    source: Source,
    needs: readonly Step[],
    references: readonly Source[],
    target: Target,
  ): string | undefined {
    const need = needs.find((step) => step.unshared)?.source.project.name;
    const reference = references.find((other) => this.inputs.whyUnshared(other, target));
    return (
      this.inputs.whyUnshared(source, target) ??
      (need && `its dependency ${need} is not shared`) ??
      (reference && `it refers to ${reference.project.name}: ${this.inputs.whyUnshared(reference, target)}`)
    );
  }

  #stepFor(request: StepInputs, target: Target, setting: Setting, packaged: readonly string[]): Step {
    const { inputs } = this;
    const { source, phase, debug, needs, references } = request;
    const { name } = source.project;
    const readsPackageName = source.snapshot.mentions.has('PackageName');
    const isPackaged = (readsPackageName || source.hooks.length > 0) && packaged.includes(name);
    // Only a library that reads PackageName is rebuilt for each package that needs it.
    const packageName = readsPackageName && !isPackaged ? (packaged[0] ?? name) : name;
    const hooks = source.hooks.filter(({ generations }) => isPackaged && generations.includes(target.generation));
    const environment = inputs.environmentOf(target, name, !setting.target.platform);
    const surroundings = [
      setting.digest,
      environment,
      phase,
      sourceIdentity(source),
      references.map(sourceIdentity),
      needs.map((step) => step.key),
    ];

    const step = remember(this.#requests, JSON.stringify([surroundings, debug, packageName, hooks]), () => {
      const variables = scriptVariables({ target: setting.target, phase, project: name, packageName, debug });
      if (source.systems)
        addCrossVariables(variables, setting.target, name, phase === 'package' ? needs[0]?.variables.cross : undefined);
      Object.assign(
        variables.exported,
        { SOURCE_DATE_EPOCH: String(inputs.epoch) },
        inputs.passedTo(source, target, phase),
      );
      variables.shell.__hooks = hooks.map(({ kind, file }) => `${kind}=${file}`).join(' ');
      if (!setting.target.platform && !inputs.isVouchedFor?.(source)) variables.shell.__withheld = setting.names;
      const key = digestOf([surroundings, variables]);
      const { recipe, offline } = inputs;
      return remember(this.steps, key, (): Step => {
        return {
          ...request,
          key,
          environment,
          toolchain: inputs.environmentOf(target, undefined, !setting.target.platform),
          targets: [target],
          variables,
          toolkitFiles: setting.files,
          recipe,
          offline,
          watcher: offline ? undefined : inputs.watcherOf?.(target),
        };
      });
    });
    if (!step.targets.includes(target)) step.targets.push(target);
    return step;
  }
}

/** Every step, each after those that it needs. Nothing is read or run. */
export function planSteps(inputs: PlanInputs): Step[] {
  const planner = new Planner(inputs);
  for (const graph of inputs.graphs) planner.add(graph);
  return [...planner.steps.values()];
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

/** The projects that these steps build or refer to. */
export function sourcesOf(steps: readonly Step[]): Source[] {
  return [...new Set(steps.flatMap(({ source, references }) => [source, ...references]))];
}

/** The projects under /source while a step runs. */
export function sourcesPresent(step: Step): Source[] {
  return sourcesOf([...stepsBelow(step), step]);
}
