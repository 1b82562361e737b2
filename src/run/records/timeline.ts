import { cpus } from 'node:os';
import type { Step } from '../../plan/steps';
import type { RunEvent, StepOutcome } from '../events';

/** In milliseconds of performance.now(). */
export interface Span {
  name: string;
  start: number;
  end: number;
  facts?: object;
}

export interface StepTimes {
  /** When it got its turn among the steps. */
  turn: number;
  /** When it found that another run was building it. */
  blocked?: number;
  /** That of its last attempt. */
  start?: number;
  end?: number;
  outcome?: StepOutcome;
  commands: Span[];
}

const SAMPLE_MS = 100;
/** A loop may run a million commands. */
const SHORTEST_COMMAND_MS = 5;

function busyMs(): number {
  return cpus().reduce((sum, { times }) => sum + times.user + times.nice + times.sys + times.irq, 0);
}

/** Notes when each thing of a run happens. */
export class Timeline {
  /** What the run itself did, one after the other. */
  readonly phases: Span[] = [];
  readonly deploys: Span[] = [];
  readonly steps = new Map<Step, StepTimes>();
  /** How many of this machine's cores were in use, until each time. */
  readonly load: { until: number; cores: number }[] = [];
  readonly #timer = setInterval(() => this.#sample(), SAMPLE_MS).unref();
  #sampled = { at: performance.now(), busy: busyMs() };

  constructor(readonly origin: number) {
    this.phases.push({ name: 'plan', start: origin, end: origin });
  }

  /** Ends the phase before. */
  begin(name: string): void {
    const now = this.#endPhase();
    this.phases.push({ name, start: now, end: now });
  }

  giveTurn(step: Step): void {
    this.steps.set(step, { turn: performance.now(), commands: [] });
  }

  /** Ends the command before. Without a name, the step is back in our own code. */
  command(step: Step, name?: string, facts?: object): void {
    const [commands = [], now] = [this.steps.get(step)?.commands, performance.now()];
    const last = commands.at(-1);
    if (last?.end === Infinity) {
      last.end = now;
      if (now - last.start < SHORTEST_COMMAND_MS) commands.pop();
    }
    if (name !== undefined) commands.push({ name, start: now, end: Infinity, facts });
  }

  record(event: RunEvent): void {
    const now = performance.now();
    if (event.type === 'deploy-finished')
      this.deploys.push({ name: event.part, start: now - event.seconds * 1000, end: now });
    const step = 'step' in event ? event.step : 'outcome' in event ? event.outcome.step : undefined;
    const times = step && this.steps.get(step);
    if (!times) return;
    if (event.type === 'step-waiting') times.blocked ??= now;
    if (event.type === 'step-started') Object.assign(times, { start: now, commands: [] });
    if (event.type === 'step-finished') {
      this.command(step);
      Object.assign(times, { end: now, outcome: event.outcome });
    }
  }

  close(): void {
    clearInterval(this.#timer);
    this.#sample();
    this.#endPhase();
  }

  #endPhase(): number {
    const [last, now] = [this.phases.at(-1), performance.now()];
    if (last) last.end = now;
    return now;
  }

  #sample(): void {
    const [before, at, busy] = [this.#sampled, performance.now(), busyMs()];
    this.load.push({ until: at, cores: Math.min((busy - before.busy) / (at - before.at || 1), cpus().length) });
    this.#sampled = { at, busy };
  }
}
