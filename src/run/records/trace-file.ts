// The Trace Event Format, which Perfetto and chrome://tracing open. Its times are microseconds.
import { writeFileSync } from 'node:fs';
import type { Step } from '../../plan/steps';
import { writeThroughDraft } from '../../store/draft';
import type { Span, StepTimes, Timeline } from './timeline';

/** Perfetto shows each as a process, with its lanes as threads. */
const GROUPS = ['Run', 'Critical path', 'Steps', 'Waits', 'Deploys'] as const;
/** Anything shorter is our own bookkeeping. */
const SHORTEST_WAIT_MS = 20;

interface Slice extends Span {
  inner?: Span[];
}

function titleOf({ source, phase, debug, targets }: Step): string {
  const more = targets.length > 1 ? ` +${targets.length - 1}` : '';
  return `${source.project.name} ${debug ? 'debug ' : ''}${phase} (${targets[0].platform}${more}, DSM ${targets[0].dsm})`;
}

/** Slices in one lane may not overlap. */
function intoLanes(slices: readonly Slice[]): Slice[][] {
  const lanes: Slice[][] = [];
  for (const slice of slices.toSorted((a, b) => a.start - b.start)) {
    const free = lanes.find((lane) => (lane.at(-1)?.end ?? 0) <= slice.start);
    if (free) free.push(slice);
    else lanes.push([slice]);
  }
  return lanes;
}

class Run {
  readonly ended: Map<Step, StepTimes & { end: number }>;
  /** For each step, the one that it had to wait for longest, also past steps that were stored. */
  readonly #lastNeeds = new Map<Step, Step | undefined>();

  constructor(private readonly timeline: Timeline) {
    const ended = [...timeline.steps].flatMap(([step, times]) =>
      times.end === undefined ? [] : [[step, { ...times, end: times.end }] as const],
    );
    this.ended = new Map(ended);
  }

  sliceOf(step: Step): Slice[] {
    const times = this.ended.get(step);
    if (times?.start === undefined) return [];
    const { start, end, commands, outcome } = times;
    const facts = { status: outcome?.status, platforms: step.targets.map(({ platform }) => platform).join(' ') };
    return [{ name: titleOf(step), start, end, inner: commands, facts: { ...facts, log: outcome?.log } }];
  }

  waitsOf(step: Step): Span[] {
    const times = this.ended.get(step);
    if (!times) return [];
    const { turn, blocked, end, start = end } = times;
    const need = this.#lastNeed(step);
    const ready = need ? this.#endOf(need) : (this.timeline.phases.find(({ name }) => name === 'steps')?.start ?? turn);
    const waits = [
      { name: 'for a free job', start: ready, end: turn },
      {
        name: blocked === undefined ? 'for a part, or an earlier attempt' : 'for another run',
        start: turn,
        end: start,
      },
    ];
    return waits
      .filter((wait) => wait.end - wait.start >= SHORTEST_WAIT_MS)
      .map((wait) => ({ ...wait, name: `${titleOf(step)} waits ${wait.name}` }));
  }

  /** Back from the step that ended last. */
  criticalPath(): Slice[] {
    const path: Slice[] = [];
    for (let step = this.#latest([...this.ended.keys()]); step; step = this.#lastNeed(step))
      path.push(...this.sliceOf(step), ...this.waitsOf(step));
    return path;
  }

  #endOf(step: Step): number {
    return this.ended.get(step)?.end ?? 0;
  }

  #latest(steps: readonly Step[]): Step | undefined {
    return steps.reduce<Step | undefined>(
      (latest, step) => (latest && this.#endOf(latest) >= this.#endOf(step) ? latest : step),
      undefined,
    );
  }

  #lastNeed(step: Step): Step | undefined {
    if (!this.#lastNeeds.has(step)) {
      const reached = new Set(step.needs);
      for (const need of reached) if (!this.ended.has(need)) for (const below of need.needs) reached.add(below);
      this.#lastNeeds.set(step, this.#latest([...reached].filter((need) => this.ended.has(need))));
    }
    return this.#lastNeeds.get(step);
  }
}

export function traceOf(timeline: Timeline): { traceEvents: object[] } {
  const run = new Run(timeline);
  const steps = [...run.ended.keys()];
  const micros = (time: number): number => Math.round((time - timeline.origin) * 1000);
  const slices: Record<(typeof GROUPS)[number], Slice[]> = {
    Run: timeline.phases,
    'Critical path': run.criticalPath(),
    Steps: steps.flatMap((step) => run.sliceOf(step)),
    Waits: steps.flatMap((step) => run.waitsOf(step)),
    Deploys: timeline.deploys,
  };
  let threads = GROUPS.length;
  const events = GROUPS.flatMap((cat, index) => {
    const pid = index + 1;
    const lanes = intoLanes(slices[cat]).flatMap((lane, number) => {
      const tid = ++threads;
      const spans = lane.flatMap((slice) => [slice, ...(slice.inner ?? [])]);
      return [
        { ph: 'M', name: 'thread_name', pid, tid, args: { name: `${cat} ${number + 1}` } },
        ...spans.map(({ name, start, end, facts: args }) => {
          return { ph: 'X', name, cat, pid, tid, ts: micros(start), dur: micros(end) - micros(start), args };
        }),
      ];
    });
    return lanes.length > 0 ? [{ ph: 'M', name: 'process_name', pid, args: { name: cat } }, ...lanes] : [];
  });
  const load = timeline.load.map(({ cores }, index) => {
    const ts = micros(timeline.load[index - 1]?.until ?? timeline.phases[0]?.end ?? timeline.origin);
    return { ph: 'C', name: 'Cores', pid: 1, ts, args: { busy: Math.round(cores * 100) / 100 } };
  });
  return { traceEvents: [...events, ...load] };
}

export function writeTrace(file: string, timeline: Timeline): Promise<void> {
  return writeThroughDraft(file, (draft) => writeFileSync(draft, `${JSON.stringify(traceOf(timeline))}\n`));
}
