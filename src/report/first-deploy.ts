// The one line that a first deploy shows: how much has been downloaded, and about how long the rest will take.
import type { PlannedPart } from '../operations/results';
import { size } from './style';

const SLOWEST_BYTES_PER_SECOND = 20e3;
const USUAL_BYTES_PER_SECOND = 10e6;

interface Tracked extends PlannedPart {
  started?: number;
  ended?: number;
  fetched: number;
  /** Spent waiting for the network. */
  fetching: number;
  lastFetch?: number;
}

/** Times are seconds on any clock. */
export class FirstDeploy {
  readonly #parts: Tracked[];

  constructor(parts: readonly PlannedPart[]) {
    this.#parts = parts.map((part) => ({ ...part, fetched: 0, fetching: 0 }));
  }

  get isOver(): boolean {
    return this.#parts.every(({ ended }) => ended !== undefined);
  }

  has(title: string): boolean {
    return this.#find(title) !== undefined;
  }

  start(title: string, now: number): void {
    Object.assign(this.#find(title) ?? {}, { started: now });
  }

  end(title: string, now: number): void {
    Object.assign(this.#find(title) ?? {}, { ended: now });
  }

  /** `bytes` is all that the part has asked for so far. Without it, the part has turned to other work. */
  fetch(title: string, bytes: number | undefined, now: number): void {
    const part = this.#find(title);
    if (!part) return;
    if (part.lastFetch !== undefined) part.fetching += now - part.lastFetch;
    part.fetched = bytes ?? part.fetched;
    part.lastFetch = bytes === undefined ? undefined : now;
  }

  line(now: number): string {
    const running = this.#parts.filter(({ started, ended }) => started !== undefined && ended === undefined);
    const fetched = this.#sum((part) => part.fetched);
    const total = fetched + this.#sum(bytesLeft);
    const left = this.#secondsLeft(now);
    const time = left < 90 ? `${Math.max(5, Math.ceil(left / 5) * 5)} s` : `${Math.round(left / 60)} min`;
    const amount = `${Math.round(fetched / 1e6)} of ${size(total)}`;
    return `deploying the toolchain: ${amount}, about ${time} left (${running[0]?.part ?? ''})`;
  }

  #find(title: string): Tracked | undefined {
    return this.#parts.find(({ part }) => part === title);
  }

  #sum(of: (part: Tracked) => number): number {
    return this.#parts.reduce((sum, part) => sum + of(part), 0);
  }

  #secondsLeft(now: number): number {
    const waited = ({ fetching, lastFetch, ended }: Tracked): number =>
      fetching + (ended ?? now) - (lastFetch ?? ended ?? now);
    const worked = (part: Tracked): number => (part.ended ?? now) - (part.started ?? now) - waited(part);
    const seconds = this.#sum(waited);
    const measured = seconds > 1 ? this.#sum((part) => part.fetched) / seconds : USUAL_BYTES_PER_SECOND;
    // The first part, which the others wait for, shows how much slower than usual this machine is.
    const [first] = this.#parts;
    const pace = first ? Math.max(first.ended === undefined ? 1 : 0, worked(first) / first.seconds) : 1;
    const work = this.#sum((part) => (part.ended === undefined ? Math.max(0, pace * part.seconds - worked(part)) : 0));
    return work + this.#sum(bytesLeft) / Math.max(measured, SLOWEST_BYTES_PER_SECOND);
  }
}

function bytesLeft({ bytes, fetched, ended }: Tracked): number {
  return ended === undefined ? Math.max(0, bytes - fetched) : 0;
}
