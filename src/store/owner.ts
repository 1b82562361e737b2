import { readlinkSync } from 'node:fs';
import { hostname } from 'node:os';
import { digestOf } from '../support/digest';
import { once } from '../support/memo';
import { isAlive } from '../support/process';

function pidNamespace(): string {
  try {
    return readlinkSync('/proc/self/ns/pid');
  } catch {
    return '';
  }
}

// Process ids mean something only on one host and in one namespace.
const machineMark = once(() => digestOf([hostname(), pidNamespace()]).slice(0, 8));

/** Marks the scratch folders and containers of this process. */
export function ownerMark(): string {
  return `${machineMark()}-${process.pid}`;
}

/** The same, for one of several things of a kind that this process, or its threads, may have at once. */
export function uniqueMark(): string {
  return `${ownerMark()}-${Math.random().toString(36).slice(2, 10)}`;
}

/** Whether a name that starts with an owner's mark was left by a process that has died. */
export function isOrphan(name: string): boolean {
  const [machine, pid] = name.split('-');
  return machine === machineMark() && !isAlive(Number(pid));
}
