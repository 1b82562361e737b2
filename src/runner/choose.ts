import { EXIT, Fault } from '../diagnostics/diagnostic';
import type { Store } from '../store/store';
import { openLocalRunner } from './local/local-runner';
import type { Reach, Runner } from './runner';

export type RunnerChoice = 'auto' | Runner['name'];

/** `auto` takes an engine that answers. It does not pass over one that the user named, and that is down. */
export async function chooseRunner(choice: RunnerChoice, store: Store, reach?: Reach): Promise<Runner> {
  if (choice === 'local') return openLocalRunner(store, reach);
  const { findEngine, NO_ENGINE } = await import('./docker/engine');
  try {
    const engine = await findEngine(process.env);
    return await (await import('./docker/docker-runner')).connectDocker(engine, store);
  } catch (withoutDocker) {
    if (choice === 'docker' || !(withoutDocker instanceof Fault)) throw withoutDocker;
    if (withoutDocker.diagnostics[0]?.code !== NO_ENGINE) throw withoutDocker;
    try {
      return await openLocalRunner(store, reach);
    } catch (withoutLocal) {
      if (!(withoutLocal instanceof Fault)) throw withoutLocal;
      throw new Fault(EXIT.machine, [...withoutLocal.diagnostics, ...withoutDocker.diagnostics]);
    }
  }
}
