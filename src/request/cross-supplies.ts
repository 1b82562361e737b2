import { LANGUAGE_NAMES, releasesOf, type Release } from '../catalog/languages';
import type { Abi, Target } from '../catalog/target';
import { remember } from '../collections/memo';
import { compareVersions } from '../collections/order';
import { Fault, warning, type Diagnostic } from '../diagnostics/diagnostic';
import { compilerPart, libraryParts, lockName, releaseName } from '../environment/cross/compiler-parts';
import { withLaunchers, type LanguageSupply } from '../environment/cross/launchers';
import { modulesPart, type ProjectFiles } from '../environment/cross/module-parts';
import { environmentId, type Environment } from '../environment/environment';
import type { Part } from '../environment/part';
import { compilerFor, type Variables } from '../plan/compiler-variables';
import type { Graph } from '../plan/graph';
import type { Source } from '../plan/steps';
import { widthOf } from '../plan/variables';
import type { Lock } from '../workspace/lock-format';
import { chooseRelease, isRefusal, languageWishes, type LanguageWish, type Refusal } from './compiler-choice';
import type { WorkspaceSession } from './session';
import { unlocked } from './supplies';

/** The first Cargo that can read a registry without cloning its whole index. */
const SPARSE_CARGO = '1.68';

export interface CrossInputs {
  sources: ReadonlyMap<string, Source>;
  offline?: boolean;
  /** The user's variables for a project. */
  passedTo(project: string): Variables;
}

/** Gives projects the launchers for cross-compiling, with the compilers, modules and crates that they need. */
export class CrossSupplier {
  readonly diagnostics: Diagnostic[] = [];
  readonly #modules = new Map<string, Part>();
  readonly #environments = new Map<string, Environment>();

  constructor(
    private readonly session: WorkspaceSession,
    private readonly inputs: CrossInputs,
    private readonly lock: Lock | undefined,
  ) {}

  supply(environment: Environment, source: Source, graph: Graph): Environment {
    const { systems, project } = source;
    if (!systems) return environment;
    const { target } = graph;
    const { abi } = compilerFor(target, widthOf(target, project.name));
    const { tools = [], image } = this.session.settings.projects?.[project.name] ?? {};
    const modules: Part[] = [];
    const supplies = languageWishes(this.session, source).flatMap((wish) => {
      const supply = this.#supplyOf(wish, source, graph, abi, modules);
      return supply ? [[wish.language, supply] as const] : [];
    });
    const hasOwnTools = image !== undefined || tools.length > 0;
    const wishes = { systems, abi, hasOwnTools, languages: Object.fromEntries(supplies) };
    const likeness = JSON.stringify([environmentId(environment), project.name, supplies], (name, value: unknown) =>
      name === 'below' ? undefined : value,
    );
    const { parts, onDemand } = remember(this.#environments, likeness, () =>
      withLaunchers(environment, wishes, this.session.store),
    );
    return { ...environment, parts, onDemand, modules };
  }

  #supplyOf(wish: LanguageWish, source: Source, graph: Graph, abi: Abi, modules: Part[]): LanguageSupply | undefined {
    const { language, use, named, place } = wish;
    const project = source.project.name;
    if (use === 'own') {
      // Another Rust has no library for the target that we could name.
      const absence = `this project is taken to bring its own ${LANGUAGE_NAMES[language]}. To have one supplied, set "projects: { ${project}: { ${language}: auto } }" in synobuild.yaml.`;
      return language === 'go' ? { others: [], certain: false, absence } : undefined;
    }
    const [choice, certain] = [this.#choose(wish, project, graph.target), use === 'certain'];
    if (isRefusal(choice)) return { others: [], certain, absence: `${choice.message}. ${choice.hint}` };
    if (certain && this.lock && !this.lock.compilers?.[lockName(choice)])
      this.diagnostics.push(unlocked(releaseName(choice), place));
    if (certain && wish.unlocked) {
      const hint = 'Run "cargo generate-lockfile", and keep Cargo.lock with the sources.';
      const message = 'There is no Cargo.lock, so each build downloads whichever crates are newest';
      this.diagnostics.push(warning('not-locked', message, { file: wish.unlocked, hint }));
    }
    const compiler = compilerPart(choice, named !== undefined, this.lock);
    const fetched = wish.fetched.length > 0 ? [this.#modulesOf(wish, choice, compiler, project, graph)] : [];
    modules.push(...fetched);
    return { compiler, others: [...libraryParts(choice, compiler, abi, this.lock), ...fetched], certain };
  }

  /** What a project may never call must not stop it. */
  #choose(wish: LanguageWish, project: string, target: Target): Release | Refusal {
    try {
      return chooseRelease(wish, project, target);
    } catch (thrown) {
      if (wish.use === 'certain' || !(thrown instanceof Fault)) throw thrown;
      return { message: thrown.message, hint: thrown.diagnostics[0]?.hint ?? '', place: wish.place };
    }
  }

  #modulesOf({ language, fetched }: LanguageWish, release: Release, own: Part, project: string, graph: Graph): Part {
    const present = new Set([project]);
    for (const name of present) {
      const { needs = [], references = [] } = graph.nodes.get(name) ?? {};
      for (const { to } of [...needs, ...references]) present.add(to);
    }
    return remember(this.#modules, JSON.stringify([language, ...present]), () => {
      const projects = [...present].flatMap((name) => {
        const snapshot = this.inputs.sources.get(name)?.snapshot;
        return snapshot ? { name, snapshot } : [];
      }) as [ProjectFiles, ...ProjectFiles[]];
      const [newest = release] = releasesOf(language);
      const isTooOld = language === 'rust' && compareVersions(release.version, SPARSE_CARGO) < 0;
      const compiler = isTooOld ? compilerPart(newest, false, this.lock) : own;
      return modulesPart({ language, compiler, projects, folders: fetched, passed: this.inputs.passedTo(project) });
    });
  }
}
