import type { Target } from '../catalog/target';
import type { Phase } from '../plan/compiler-variables';
import { readJson, type Store } from './store';

const FILE = 'durations.json';
type Seconds = Record<string, number>;

/** How long each project's steps took when they last ran. Only an estimate, so two runs may overwrite each other's. */
export class Durations {
  readonly #byStep: Map<string, Seconds>;

  constructor(private readonly store: Store) {
    this.#byStep = new Map(Object.entries((readJson(store.path(FILE)) ?? {}) as Record<string, Seconds>));
  }

  /** That of another target stands in for one that was never built. */
  of(project: string, phase: Phase, { platform, dsm }: Target): number | undefined {
    const seconds = this.#byStep.get(`${project}/${phase}`) ?? {};
    return seconds[`${platform}/${dsm}`] ?? Object.values(seconds).at(-1);
  }

  record(project: string, phase: Phase, { platform, dsm }: Target, seconds: number): void {
    const key = `${project}/${phase}`;
    this.#byStep.set(key, { ...this.#byStep.get(key), [`${platform}/${dsm}`]: seconds });
  }

  save(): void {
    this.store.writeJson([FILE], Object.fromEntries(this.#byStep));
  }
}
