import { createHash } from 'node:crypto';

/** Random choices that depend only on a name. */
export class Chance {
  #draws = 0;

  constructor(private readonly name: string) {}

  below(limit: number): number {
    return createHash('sha256').update(`${this.name} ${this.#draws++}`).digest().readUInt32BE() % limit;
  }

  /** Undefined if there is nothing to choose from. */
  pick<T>(items: readonly T[]): T | undefined {
    return items.length > 0 ? items[this.below(items.length)] : undefined;
  }

  digits(count: number): string {
    return Array.from({ length: count }, () => this.below(10)).join('');
  }
}
