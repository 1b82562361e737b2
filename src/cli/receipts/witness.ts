import fs from 'node:fs';
import { isAbsolute, sep } from 'node:path';
import type { BuildResult } from '../../operations/results';
import { listFolder, type Store } from '../../store/store';
import { assetPath } from '../../system/assets';
import { callDigest, receiptName, RECEIPTS, stampOf, type Receipt } from './receipt';

const MAX_PATHS = 20_000;
const RECEIPTS_KEPT = 30;
const READING = /^(readFile|readdir|readlink|realpath|l?stat|exists|access)(Sync)?$|^createReadStream$/;
/** What runs leave for each other, and no result depends on. */
const PASSING = ['logs', 'scratch', 'locks'];
/** Node reads these past `process.env`, or modules do as they load. */
const READ_AT_START = ['HOME', 'PATH', 'TMPDIR', 'TZ'];

/** A file can change twice within one tick of its file system's clock, which on some is two seconds. */
function isSettled(changedAt: number): boolean {
  return Date.now() - changedAt > (changedAt % 10 === 0 ? 2100 : 30);
}

type Calls = Record<string, unknown>;

/** Notes each path and variable that this process uses. It stands in Node's own functions, so that no reader can be forgotten. */
export class Witness {
  readonly #stamps = new Map<string, string>();
  readonly #used = new Set<string>();
  readonly #restore: (() => void)[] = [];
  readonly #variables = new Set(READ_AT_START);
  readonly #passing: string[];
  #isSure = true;

  constructor(private readonly store: Store) {
    this.#passing = ['/proc', ...PASSING.map((name) => store.path(name))].map((folder) => folder + sep);
    this.#watchVariables();
    for (const calls of [fs, fs.promises] as unknown as Calls[]) {
      for (const [name, call] of Object.entries(calls))
        if (typeof call === 'function' && /^[a-z]/.test(name)) this.#intercept(calls, name, call as () => unknown);
    }
    this.#note('readFile', assetPath('dist', 'synobuild.js'));
  }

  stop(): void {
    for (const restore of this.#restore.splice(0)) restore();
  }

  /** For a build that did nothing but read. */
  leaveReceipt(args: readonly string[], result: BuildResult, json: boolean): void {
    if (!this.#isSure) return;
    const { store } = this;
    const variables = [...this.#variables];
    const logs = result.log === null ? [] : [[result.log, stampOf(result.log).stamp] as [string, string]];
    const receipt: Receipt = {
      call: callDigest(args, variables),
      variables,
      stamps: [...this.#stamps, ...logs],
      used: [...this.#used],
      result,
      json,
    };
    try {
      for (const name of listFolder(store.path(RECEIPTS)).slice(RECEIPTS_KEPT))
        fs.rmSync(store.path(RECEIPTS, name), { force: true });
      store.writeJson([RECEIPTS, receiptName(args)], receipt);
    } catch {
      // The result is printed, and a full disk must not add an error to it.
    }
  }

  #intercept(calls: Calls, name: string, original: (...args: unknown[]) => unknown): void {
    const noting = (...args: unknown[]): unknown => {
      const [path, flags] = args;
      const call = name.startsWith('open') && (flags ?? 'r') === 'r' ? 'readFile' : name;
      if (typeof path === 'string' || Buffer.isBuffer(path)) this.#note(call, path.toString());
      if (/^(rename|copyFile|link|symlink)/.test(name)) this.#note(name, String(flags));
      return original(...args);
    };
    calls[name] = Object.assign(noting, original);
    this.#restore.push(() => (calls[name] = original));
  }

  #watchVariables(): void {
    const { env } = process;
    const noting = <Result>(name: string | symbol, result: Result): Result => {
      if (typeof name === 'string') this.#variables.add(name);
      return result;
    };
    process.env = new Proxy(env, {
      get: (_, name): unknown => noting(name, Reflect.get(env, name)),
      has: (_, name): boolean => noting(name, name in env),
      getOwnPropertyDescriptor: (_, name) => noting(name, Object.getOwnPropertyDescriptor(env, name)),
      ownKeys: (): string[] => (this.#giveUp(), Object.keys(env)),
    });
    this.#restore.push(() => (process.env = env));
  }

  #note(call: string, given: string): void {
    const path = isAbsolute(given) ? given : `${process.cwd()}${sep}${given}`;
    const reads = READING.test(call);
    if ((reads && this.#stamps.has(path)) || this.#passing.some((folder) => (path + sep).startsWith(folder))) return;
    if (reads) {
      const { stamp, changedAt } = stampOf(path);
      this.#stamps.set(path, stamp);
      if (!changedAt.every(isSettled) || this.#stamps.size > MAX_PATHS) this.#giveUp();
    } else if (call === 'utimesSync') this.#used.add(path);
    else if (call !== 'mkdirSync' || !this.store.root.startsWith(path)) this.#giveUp();
  }

  #giveUp(): void {
    this.#isSure = false;
    this.stop();
  }
}
