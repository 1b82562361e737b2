import { readFileSync } from 'node:fs';
import type { Duplex } from 'node:stream';
import type Docker from 'dockerode';
import { remember } from '../../support/memo';
import { assetPath } from '../../support/assets';
import { digestOf } from '../../support/digest';
import { shellWord } from '../../support/text';
import { createContainer, removeContainer } from './containers';

/** The usual ones start with Ctrl-P, which a shell needs. Detaching cannot be turned off. */
const DETACH_KEYS = 'ctrl-@,ctrl-^,ctrl-_,ctrl-@';

export function attach(container: Docker.Container): Promise<Duplex> {
  const query = { stream: true, stdout: true, stderr: true, stdin: true, detachKeys: DETACH_KEYS };
  // An empty _body, or dockerode sends the options as the container's first input.
  const request = { _query: query, _body: {}, hijack: true };
  return container.attach(request) as Promise<Duplex>;
}

/** A container whose shell waits for a line on `stream`. It ends if we do. */
export interface Waiting {
  container: Docker.Container;
  stream: Duplex;
  /** By Date.now(), from before it was made. */
  since: number;
}

/** Has a waiting container run a command, once it has unpacked `tar`. If it cannot, it ends silently with status 125. */
export function setGoing({ stream }: Waiting, command: readonly string[], tar?: Buffer): void {
  const line = (words: readonly string[]): string => `exec ${words.map(shellWord).join(' ')}`;
  if (!tar) return void stream.write(`${line(command)}\n`);
  const [script, text] = [readFileSync(assetPath('docker/runner/receive.sh'), 'utf8'), tar.toString('base64')];
  stream.write(`${line(['/bin/bash', '-c', script, 'receive.sh', String(text.length), ...command])}\n${text}`);
}

/** Starting a container takes longer than a small step does, so it is done while the step before runs. */
export class WaitingContainers {
  readonly #bySettings = new Map<string, Promise<Waiting | undefined>[]>();
  readonly #additions: Promise<unknown>[] = [];

  constructor(private readonly docker: Docker) {}

  /** A failure is left for the job to meet, with a container of its own. */
  add(settings: Promise<Docker.ContainerCreateOptions>): void {
    const added = settings.then((known) =>
      remember(this.#bySettings, digestOf(known), () => []).push(this.start(known)),
    );
    this.#additions.push(added.catch(() => undefined));
  }

  async take(settings: Docker.ContainerCreateOptions): Promise<Waiting | undefined> {
    const waiting = await this.#bySettings.get(digestOf(settings))?.shift();
    // The engine may have been restarted since.
    if (!waiting || waiting.stream.readable) return waiting;
    await this.#drop(waiting);
    return undefined;
  }

  async dropAll(): Promise<void> {
    await Promise.all(this.#additions.splice(0));
    const all = [...this.#bySettings.values()].flatMap((list) => list.splice(0));
    await Promise.all(all.map(async (waiting) => this.#drop(await waiting)));
  }

  async #drop(waiting: Partial<Waiting> | undefined): Promise<void> {
    waiting?.stream?.destroy();
    if (waiting?.container) await removeContainer(waiting.container);
  }

  /** Nothing if the engine refuses. */
  async start(settings: Docker.ContainerCreateOptions): Promise<Waiting | undefined> {
    const since = Date.now();
    let [container, stream]: [Docker.Container?, Duplex?] = [];
    try {
      const shell = { ...settings, Cmd: ['/bin/bash'], OpenStdin: true, StdinOnce: true };
      container = await createContainer(this.docker, shell);
      stream = (await attach(container)).on('error', () => undefined);
      await container.start();
      return { container, stream, since };
    } catch {
      await this.#drop({ container, stream });
      return undefined;
    }
  }
}
