import type { BuildEvent, StepInfo, StepResult } from '../operations/results';
import { WAITING_FOR_RUN } from '../toolchains/part';
import { FirstDeploy } from './first-deploy';
import { duration, isLive, painterFor, printable } from './style';

const REDRAW_MS = 100;
const PLAIN_PROGRESS_MS = 10_000;
const MAX_PLATFORMS_NAMED = 3;
const COLOURS = {
  built: 'green',
  cached: 'dim',
  failed: 'red',
  blocked: 'yellow',
  cancelled: 'yellow',
  planned: 'cyan',
} as const;

export function stepTitle({ project, phase, debug, dsm, platforms }: StepInfo): string {
  const named =
    platforms.length > MAX_PLATFORMS_NAMED ? `${platforms[0]} and ${platforms.length - 1} more` : platforms.join(', ');
  return `${printable(project)} ${debug ? 'debug ' : ''}${phase} (${named}, DSM ${dsm})`;
}

const now = (): number => performance.now() / 1000;

interface Activity {
  title: string;
  started: number;
  detail: string;
  lastPrinted: number;
  partialLine: string;
}

/** Shows a run on stderr: finished work as lines that stay, and on a terminal the running work below them. */
export class Progress {
  readonly #stream = process.stderr;
  readonly #paint = painterFor(this.#stream);
  readonly #live = isLive(this.#stream);
  /** By a step's key or a part's title. */
  readonly #running = new Map<string, Activity>();
  readonly #timer = this.#live ? setInterval(() => this.#write(''), REDRAW_MS).unref() : undefined;
  #first?: FirstDeploy;
  #firstPrinted = -Infinity;
  #linesDrawn = 0;
  #total = 0;
  #done = 0;

  constructor(private readonly verbose: boolean) {}

  readonly show = (event: BuildEvent): void => {
    switch (event.type) {
      case 'planned':
        this.#total += event.steps.length;
        return;
      case 'note':
        return this.#write(`${printable(event.text)}\n`);
      case 'deploy-planned':
        this.#first = new FirstDeploy(event.parts);
        return;
      case 'deploy-started':
        this.#first?.start(event.part, now());
        return this.#start(event.part, `deploying ${event.part}`);
      case 'deploy-progress':
        this.#first?.fetch(event.part, event.bytes, now());
        return this.#deployProgress(event.part, event.text);
      case 'deploy-finished':
        this.#first?.end(event.part, now());
        this.#running.delete(event.part);
        return this.#write(`${this.#paint('green', 'deployed')} ${event.part} in ${duration(event.seconds)}\n`);
      case 'step-waiting':
        return this.#write(`waiting  ${stepTitle(event.step)}: another run is building it\n`);
      case 'step-started':
        return this.#start(event.step.key, stepTitle(event.step), 'started  ');
      case 'step-output':
        return this.#output(event.step, Buffer.from(event.output.buffer, event.output.byteOffset, event.output.length));
      case 'step-finished':
        return this.#finish(event.step);
    }
  };

  /** Whether the run has made the store's first toolchain. */
  get hasDeployedFirst(): boolean {
    return this.#first?.isOver ?? false;
  }

  close(): void {
    clearInterval(this.#timer);
    this.#running.clear();
    this.#write('');
  }

  #start(key: string, title: string, lead = ''): void {
    const started = performance.now();
    this.#running.set(key, { title, started, detail: '', lastPrinted: started, partialLine: '' });
    if (!this.#live && (this.verbose || !this.#first?.has(key))) this.#write(`${lead}${title}\n`);
  }

  #deployProgress(part: string, text: string): void {
    const activity = this.#running.get(part);
    if (!activity) return;
    activity.detail = text;
    if (text === WAITING_FOR_RUN) return this.#write(`waiting  ${part}: another run is deploying it\n`);
    if (this.#first?.has(part) && !this.verbose) {
      if (this.#live || performance.now() - this.#firstPrinted < PLAIN_PROGRESS_MS) return;
      this.#firstPrinted = performance.now();
      this.#write(`${this.#first.line(now())}\n`);
    } else if (this.verbose || (!this.#live && performance.now() - activity.lastPrinted > PLAIN_PROGRESS_MS)) {
      activity.lastPrinted = performance.now();
      this.#write(`  ${part}: ${printable(text).slice(0, 100)}\n`);
    }
  }

  #output(step: StepInfo, text: Buffer): void {
    const activity = this.#running.get(step.key);
    if (!activity) return;
    if (this.#live) {
      const tail = text.subarray(-500).toString().trimEnd();
      activity.detail = tail.split(/[\r\n]/).at(-1) ?? '';
    }
    if (!this.verbose) return;
    const lines = (activity.partialLine + text.toString()).split('\n');
    activity.partialLine = (lines.pop() ?? '').slice(0, 4000);
    const prefix = this.#paint('dim', `${printable(step.project)}/${step.platforms[0]} | `);
    this.#write(lines.map((line) => `${prefix}${printable(line)}\n`).join(''));
  }

  #finish(step: StepResult): void {
    const { status, seconds } = step;
    if (this.#running.get(step.key)?.partialLine) this.#output(step, Buffer.from('\n'));
    this.#running.delete(step.key);
    this.#done++;
    if ((status === 'cached' || status === 'cancelled') && !this.verbose) return;
    const time = status === 'built' || status === 'failed' ? ` in ${duration(seconds)}` : '';
    this.#write(`${this.#paint(COLOURS[status], status.padEnd(8))} ${stepTitle(step)}${time}\n`);
  }

  #liveLines(): string[] {
    const width = (this.#stream.columns || 80) - 1;
    const isFirst = (key: string): boolean => this.#first?.has(key) ?? false;
    if (this.#first && [...this.#running.keys()].some(isFirst)) return [this.#first.line(now()).slice(0, width)];
    const shown = [...this.#running.values()].slice(0, Math.max((this.#stream.rows || 24) - 3, 1));
    const lines = shown.map(({ title, started, detail }) => {
      const head = `${duration((performance.now() - started) / 1000).padStart(8)} ${title}`.slice(0, width);
      return head + this.#paint('dim', `  ${printable(detail).replace(/\s+/g, ' ')}`.slice(0, width - head.length));
    });
    if (lines.length > 0 && this.#total > 0)
      lines.push(this.#paint('bold', `${this.#done} of ${this.#total} steps done`));
    return lines;
  }

  #write(text: string): void {
    if (!this.#live) return void (text && this.#stream.write(text));
    const lines = this.#liveLines();
    if (text === '' && lines.length === 0 && this.#linesDrawn === 0) return;
    const erase = this.#linesDrawn > 0 ? `\x1b[${this.#linesDrawn}A\r\x1b[J` : '';
    // Without wrapping, a line of wide characters still takes one row.
    this.#stream.write(`${erase}${text}\x1b[?7l${lines.map((line) => `${line}\n`).join('')}\x1b[?7h`);
    this.#linesDrawn = lines.length;
  }
}
