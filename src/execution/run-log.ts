import { closeSync, mkdtempSync, openSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Logger } from 'pino';
import type { Step } from '../plan/steps';
import { removeTree } from '../store/remove';
import { listFolder, type Store } from '../store/store';
import type { RunEvent } from './events';

const RUNS_KEPT = 50;

function describe(step: Step): object {
  const [{ dsm }] = step.targets;
  const platforms = step.targets.map((target) => target.platform);
  return { project: step.source.project.name, phase: step.phase, dsm, platforms, key: step.key };
}

/** A run's folder of logs: one for each step that runs, and run.jsonl for the run itself. */
export class RunLog {
  private constructor(
    readonly folder: string,
    private readonly logger: Logger,
    private readonly descriptor: number,
  ) {}

  static async open(store: Store): Promise<RunLog> {
    const { default: pino } = await import('pino');
    for (const old of listFolder(store.path('logs')).sort().slice(0, -RUNS_KEPT))
      await removeTree(store.path('logs', old));
    const started = new Date().toISOString().replace(/[-:]|\..*/g, '');
    const folder = mkdtempSync(join(store.folder('logs'), `${started}-`));
    const descriptor = openSync(join(folder, 'run.jsonl'), 'a');
    const write = (line: string): void => writeFileSync(descriptor, line);
    return new RunLog(folder, pino({ base: null }, { write }), descriptor);
  }

  close(): void {
    closeSync(this.descriptor);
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
