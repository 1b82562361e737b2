import { spawn, type ChildProcess } from 'node:child_process';
import { accessSync, constants } from 'node:fs';
import { delimiter, join } from 'node:path';
import type { Writable } from 'node:stream';
import { errorCode } from '../diagnostics/diagnostic';
import { assetPath } from './assets';
import { readIfThere } from './files';

export interface ProcessOptions {
  cwd?: string;
  env?: NodeJS.ProcessEnv;
  signal?: AbortSignal;
  /** Gets stdout and stderr. A promise that it returns holds further output back. */
  onOutput?: (chunk: Buffer) => void | Promise<void>;
  /** Hands our own terminal to the program. */
  interactive?: boolean;
  onStart?: (pid: number | undefined) => void;
  /** It has closed its output, and may yet run. */
  onSilent?: () => void;
  /** How to end it. The default suits programs that have nothing to tidy. */
  stopWith?: NodeJS.Signals;
}

export interface ProcessResult {
  status: number;
  /** The end of its output. */
  tail: string;
}

const TAIL_LENGTH = 2000;

export function findProgram(name: string, path = process.env.PATH ?? ''): string | undefined {
  return path
    .split(delimiter)
    .map((folder) => join(folder, name))
    .find((candidate) => {
      try {
        accessSync(candidate, constants.X_OK);
        return true;
      } catch {
        return false;
      }
    });
}

/** Runs a program in a process group of its own, which the signal ends as a whole. With a signal, so does our death. */
export async function runProcess(
  program: string,
  args: readonly string[],
  options: ProcessOptions = {},
): Promise<ProcessResult> {
  const { cwd, env, signal, onOutput, interactive = false, stopWith = 'SIGKILL' } = options;
  signal?.throwIfAborted();
  const stdio = interactive ? (['inherit', 'inherit', 'inherit'] as const) : (['ignore', 'pipe', 'pipe'] as const);
  const common = { cwd, env, detached: !interactive };
  const tied = [assetPath('src/support/lifeline.sh'), stopWith.slice('SIG'.length), program, ...args];
  const child: ChildProcess =
    signal && process.platform !== 'win32'
      ? spawn('/bin/sh', tied, { ...common, stdio: [...stdio, 'pipe'] })
      : spawn(program, args, { ...common, stdio: [...stdio] });
  const lifeline = (child.stdio[3] as Writable | undefined)?.on('error', () => undefined);
  child.on('exit', () => lifeline?.end('\n', () => lifeline.destroy()));
  options.onStart?.(child.pid);
  const stop = (): void => {
    try {
      if (child.pid) process.kill(interactive ? child.pid : -child.pid, stopWith);
    } catch (thrown) {
      if (errorCode(thrown) !== 'ESRCH') throw thrown;
    }
  };
  let tail = '';
  const drain = async (stream: AsyncIterable<Buffer> | null): Promise<void> => {
    for await (const chunk of stream ?? []) {
      tail = (tail + chunk.subarray(-TAIL_LENGTH).toString()).slice(-TAIL_LENGTH);
      await onOutput?.(chunk);
    }
  };
  const ended = new Promise<number>((resolve, reject) => {
    child.on('error', reject).on('close', (status) => resolve(status ?? 137));
  });
  signal?.addEventListener('abort', stop);
  try {
    const silent = Promise.all([drain(child.stdout), drain(child.stderr)]).then(options.onSilent);
    const [status] = await Promise.all([ended, silent]);
    signal?.throwIfAborted();
    return { status, tail: tail.trim() };
  } catch (thrown) {
    if (child.exitCode === null && child.signalCode === null) stop();
    throw thrown;
  } finally {
    signal?.removeEventListener('abort', stop);
  }
}

export function isAlive(pid: number): boolean {
  try {
    process.kill(pid, 0);
    // One that its parent has not yet waited for still takes signals.
    return !/\) Z /.test(readIfThere(`/proc/${pid}/stat`).replace(/^.*(?=\))/s, ''));
  } catch (thrown) {
    return errorCode(thrown) === 'EPERM';
  }
}
