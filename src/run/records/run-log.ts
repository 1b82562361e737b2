import { closeSync, openSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Logger } from 'pino';
import type { Step } from '../../plan/steps';
import { markUsed, withLease, withLeasedKeys } from '../../store/lease';
import { uniqueMark } from '../../store/owner';
import { removeTree } from '../../store/remove';
import { listFolder, type Store } from '../../store/store';
import type { RunEvent } from '../events';

const RUNS_KEPT = 50;

function describe(step: Step): object {
  const [{ dsm }] = step.targets;
  const platforms = step.targets.map((target) => target.platform);
  return { project: step.source.project.name, phase: step.phase, dsm, platforms, key: step.key };
}

/** Keeps the runs that are still going, and those that ended last. */
async function pruneLogs(store: Store): Promise<void> {
  const endOf = (name: string): number => statSync(store.path('logs', name), { throwIfNoEntry: false })?.mtimeMs ?? 0;
  const runs = listFolder(store.path('logs')).map((name) => ({ name, end: endOf(name) }));
  const old = runs.sort((a, b) => a.end - b.end).slice(0, -RUNS_KEPT);
  // A run has its lease before its folder, so none that was listed can be missed.
  const ended = old.length > 0 ? withLeasedKeys(store, (leased) => old.filter(({ name }) => !leased.has(name))) : [];
  for (const { name } of ended) await removeTree(store.path('logs', name));
}

/** A run's folder of logs: one for each step that runs, and run.jsonl for the run itself. */
export class RunLog {
  private constructor(
    readonly folder: string,
    private readonly logger: Logger,
  ) {}

  /** Neither the log nor the entries with these keys are pruned while `work` runs. */
  static during<Result>(
    store: Store,
    keys: readonly string[],
    work: (log: RunLog) => Promise<Result>,
  ): Promise<Result> {
    const name = `${new Date().toISOString().replace(/[-:]|\..*/g, '')}-${uniqueMark().slice(-6)}`;
    return withLease(store, [...keys, name], async () => {
      const { default: pino } = await import('pino');
      await pruneLogs(store);
      const folder = store.folder('logs', name);
      const descriptor = openSync(join(folder, 'run.jsonl'), 'ax');
      const write = (line: string): void => writeFileSync(descriptor, line);
      return work(new RunLog(folder, pino({ base: null }, { write }))).finally(() => {
        closeSync(descriptor);
        markUsed(folder);
      });
    });
  }

  get file(): string {
    return join(this.folder, 'run.jsonl');
  }

  fileOf({ source, phase, debug, targets: [{ platform, dsm }], key }: Step): string {
    const name = `${source.project.name.slice(0, 60)}.${phase}${debug ? '-debug' : ''}`;
    return join(this.folder, `${name}.${platform}-${dsm}.${key.slice(0, 8)}.log`);
  }

  note(message: string, facts: object): void {
    this.logger.info(facts, message);
  }

  record(event: RunEvent): void {
    if (event.type === 'step-output' || event.type === 'deploy-progress') return;
    if (event.type === 'planned') this.note(event.type, { steps: event.steps.length });
    else if (event.type === 'step-finished') {
      const { step, status, seconds, log, warnings, failure } = event.outcome;
      const facts = { ...describe(step), status, seconds, log, warnings, failure: failure?.diagnostic };
      this.logger[failure ? 'error' : 'info'](facts, event.type);
    } else this.note(event.type, 'step' in event ? describe(event.step) : { ...event, type: undefined });
  }
}
