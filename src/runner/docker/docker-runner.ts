import { createWriteStream } from 'node:fs';
import type { IncomingMessage } from 'node:http';
import { join, posix } from 'node:path';
import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import type Docker from 'dockerode';
import { assetTree } from '../../system/assets';
import { asFault, errorCode, Fault, machineFault, messageOf } from '../../diagnostics/diagnostic';
import { readTar, treeMembers } from '../../archive/tar';
import { bytesOfName } from '../../archive/tar-names';
import { openCompilerCache } from '../../store/compiler-caches';
import { LAYER_DELETIONS, LAYER_FILES } from '../../store/layer';
import type { Store } from '../../store/store';
import type { BuildMachine } from '../build-machine';
import { HOSTNAME, LimitExceeded, PRIVATE_FOLDER, type Job, type Runner } from '../runner';
import { withinLimits } from '../watchdog';
import { NOT_FOUND, tolerating } from './answers';
import { removeOrphans, uploadLayer, uploadMembers, uploadTogether, withContainer } from './containers';
import { Images } from './images';
import { demultiplex } from './streams';
import { hasTerminal, joinTerminal } from './terminal';
import { Volumes } from './volumes';

/** enter.sh exits with this when it could not pack the result. */
const CAPTURE_FAILED = 125;
const DOWNLOAD_ATTEMPTS = 4;
/** The usual ones start with Ctrl-P, which a shell needs. Detaching cannot be turned off. */
const DETACH_KEYS = 'ctrl-@,ctrl-^,ctrl-_,ctrl-@';

async function blamingTheEngine<Result>(signal: AbortSignal | undefined, work: () => Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (thrown) {
    signal?.throwIfAborted();
    if (thrown instanceof LimitExceeded) throw thrown;
    if (thrown instanceof Fault || errorCode(thrown) === 'ENOSPC') throw asFault(thrown) ?? thrown;
    throw machineFault('engine', `The Docker engine failed: ${messageOf(thrown).trim()}`, {
      hint: 'Check that it is running and has free disk space, then build again. Or use --runner local.',
    });
  }
}

async function download(container: Docker.Container, into: string, signal: AbortSignal, attempt = 1): Promise<void> {
  const archive = await container.getArchive({ path: `/${PRIVATE_FOLDER}/result`, abortSignal: signal });
  let complete = false;
  for await (const { header, body } of readTar(archive as Readable)) {
    const name = posix.basename(header.name);
    if (header.type !== 'file' || header.size === 0 || ![LAYER_FILES, LAYER_DELETIONS].includes(name)) continue;
    await pipeline(body, createWriteStream(join(into, name)));
    complete ||= name === LAYER_FILES;
  }
  if (complete) return;
  if (attempt === DOWNLOAD_ATTEMPTS) throw new Error('the container left no result');
  // Podman 5 unmounts a container that has ended, also from under a copy that has just begun.
  await sleep(100 * attempt, undefined, { signal });
  return download(container, into, signal, attempt + 1);
}

async function packedSize(container: Docker.Container): Promise<number> {
  const answer = container.infoArchive({
    path: `/${PRIVATE_FOLDER}/result/${LAYER_FILES}`,
  }) as Promise<IncomingMessage>;
  const stat = (await tolerating(answer, NOT_FOUND))?.resume().headers['x-docker-container-path-stat'];
  return stat ? (JSON.parse(Buffer.from(String(stat), 'base64').toString()) as { size: number }).size : 0;
}

class DockerRunner implements Runner {
  readonly name = 'docker';
  readonly #images: Images;
  readonly #volumes: Volumes;

  constructor(
    private readonly docker: Docker,
    private readonly store: Store,
  ) {
    this.#images = new Images(docker, store);
    this.#volumes = new Volumes(docker, store);
  }

  run(job: Job): Promise<number> {
    return blamingTheEngine(job.signal, async () => {
      const interactive = !job.onOutput;
      const image = await this.#images.of(job.root, job.signal);
      if (job.cache) openCompilerCache(this.store, job.cache);
      const settings: Docker.ContainerCreateOptions = {
        Image: image,
        Cmd: [
          '/bin/bash',
          `/${PRIVATE_FOLDER}/runner/enter.sh`,
          job.keep?.what ?? (interactive ? 'terminal' : 'nothing'),
          ...job.command,
        ],
        Hostname: HOSTNAME,
        // Podman would wait ten seconds for a container that is to be removed.
        StopSignal: 'SIGKILL',
        Tty: interactive && hasTerminal(),
        OpenStdin: interactive,
        StdinOnce: interactive,
        HostConfig: {
          NetworkMode: job.network ? (job.hostNetwork ? 'host' : 'default') : 'none',
          // The local runner cannot make devices either.
          CapDrop: ['MKNOD', 'NET_RAW'],
          ...(job.limits?.memory && { Memory: job.limits.memory, MemorySwap: job.limits.memory }),
          LogConfig: { Type: 'none', Config: {} },
          Mounts: job.cache ? await this.#volumes.mounts(job.cache, image, job.signal) : [],
        },
      };
      return withContainer(this.docker, settings, async (container) => {
        await this.#fill(container, job);
        const status = await this.#executeWithinLimits(container, job);
        if (job.keep && status === CAPTURE_FAILED) throw new Error("the step's result could not be packed");
        if (job.keep && status === 0) await download(container, job.keep.into, job.signal);
        return status;
      });
    });
  }

  exportImage(image: string, tar: string, signal: AbortSignal, machine: BuildMachine = 'amd64'): Promise<void> {
    return blamingTheEngine(signal, () => this.#images.export(image, machine, tar, signal));
  }

  holdings(): Promise<{ images: number; caches: Map<string, number> }> {
    return blamingTheEngine(undefined, async () => ({
      images: await this.#images.size(),
      caches: await this.#volumes.cacheSizes(),
    }));
  }

  forget(keys: readonly string[]): Promise<void> {
    return blamingTheEngine(undefined, async () => {
      await this.#images.forget(keys);
      await this.#volumes.forget(keys);
    });
  }

  async #fill(container: Docker.Container, { files, layers, signal }: Job): Promise<void> {
    const own = [...assetTree('docker/runner', `${PRIVATE_FOLDER}/runner`), { path: `${PRIVATE_FOLDER}/out` }];
    const rest = await uploadTogether(container, treeMembers([...own, ...files]), layers, signal);
    let tombstones = '';
    for (const layer of rest) {
      for (const path of await uploadLayer(container, layer, signal)) tombstones += `/${path}\0`;
    }
    const list = { header: { name: `${PRIVATE_FOLDER}/tombstones` }, body: bytesOfName(tombstones) };
    if (tombstones) await uploadMembers(container, [list], signal);
  }

  /** The engine enforces the limit on memory. Few of its storage drivers have quotas, so the disk is watched. */
  async #executeWithinLimits(container: Docker.Container, job: Job): Promise<number> {
    const { memory, disk } = job.limits ?? {};
    const size = async (): Promise<number> =>
      ((await container.inspect({ size: true } as object)) as { SizeRw?: number }).SizeRw ?? 0;
    const before = disk ? await size() : 0;
    // At the end, enter.sh packs a copy of what was written.
    const gauge = async (): Promise<number> => (await size()) - before - (await packedSize(container));
    const status = await withinLimits(job, { disk: gauge }, (signal) => this.#execute(container, { ...job, signal }));
    if (memory && (await container.inspect()).State.OOMKilled) throw new LimitExceeded('memory');
    if (disk && (await gauge()) > disk) throw new LimitExceeded('disk');
    return status;
  }

  async #execute(container: Docker.Container, { onOutput, signal }: Job): Promise<number> {
    const stdin = !onOutput;
    const query = { stream: true, stdout: true, stderr: true, stdin, ...(stdin && { detachKeys: DETACH_KEYS }) };
    // An empty _body, or dockerode sends the options as the container's first input.
    const request = { _query: query, _body: {}, hijack: stdin };
    const stream = (await container.attach(request)) as NodeJS.ReadWriteStream & Readable;
    const stop = (): void => void stream.destroy();
    signal.addEventListener('abort', stop);
    let letGo: (() => void) | undefined;
    try {
      signal.throwIfAborted();
      await container.start();
      if (stdin) letGo = joinTerminal(container, stream);
      if (stdin && hasTerminal()) for await (const chunk of stream) process.stdout.write(chunk);
      else {
        for await (const { bytes, isError } of demultiplex(stream)) {
          if (onOutput) await onOutput(bytes);
          else (isError ? process.stderr : process.stdout).write(bytes);
        }
      }
      const end = (await container.wait({ abortSignal: signal })) as {
        StatusCode: number;
        Error?: { Message?: string };
      };
      if (end.Error?.Message) throw new Error(end.Error.Message);
      return end.StatusCode;
    } finally {
      letGo?.();
      stop();
      signal.removeEventListener('abort', stop);
    }
  }
}

export async function connectDocker(docker: Docker, store: Store): Promise<Runner> {
  await blamingTheEngine(undefined, () => removeOrphans(docker));
  return new DockerRunner(docker, store);
}
