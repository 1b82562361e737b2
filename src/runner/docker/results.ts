// The two ways by which what docker/runner/enter.sh has packed reaches the store.
import { randomBytes } from 'node:crypto';
import { createWriteStream, writeFileSync } from 'node:fs';
import type { IncomingMessage } from 'node:http';
import { join, posix } from 'node:path';
import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import type Docker from 'dockerode';
import { readTar } from '../../archive/tar';
import { privatePath } from '../../plan/contract';
import { LAYER_DELETIONS, LAYER_FILES } from '../../store/layer';
import { NOT_FOUND, tolerating } from './answers';

const DOWNLOAD_ATTEMPTS = 4;
/** enter.sh sends none above 2 MiB. */
const MAX_INLINE_BYTES = 3 << 20;

/** A small result follows the output, after a mark. That saves a request, and the wait for the container's end. */
export class InlineResult {
  readonly mark = `<${randomBytes(12).toString('hex')}>`;
  hasSeenOutput = false;
  #held: Buffer = Buffer.alloc(0);
  #hasBegun = false;

  /** Returns the part of a chunk that is the command's output. */
  sift(chunk: Buffer): Buffer {
    this.hasSeenOutput = true;
    const bytes = this.#held.length > 0 ? Buffer.concat([this.#held, chunk]) : chunk;
    let end = this.#hasBegun ? 0 : bytes.indexOf(this.mark);
    this.#hasBegun = end >= 0;
    if (end < 0) {
      const start = bytes.lastIndexOf('<');
      const mayBegin = start >= 0 && this.mark.startsWith(bytes.toString('latin1', start, start + this.mark.length));
      end = mayBegin ? start : bytes.length;
    }
    this.#held = bytes.subarray(end);
    if (this.#held.length > MAX_INLINE_BYTES) throw new Error("a step's result is longer than it says");
    return bytes.subarray(0, end);
  }

  /** What only looked like the start of a mark. */
  get rest(): Buffer {
    return this.#hasBegun ? Buffer.alloc(0) : this.#held;
  }

  /** Writes the layer, if all of it has come. The mark's line has the sizes of its two files. */
  keepIfWhole(into: string): boolean {
    const [line, files, deleted] = /^<\w+>(\d+) (\d+)\n/.exec(this.#held.toString('latin1', 0, 100)) ?? [];
    if (!this.#hasBegun || !line || this.#held.length < line.length + Number(files) + Number(deleted)) return false;
    const middle = line.length + Number(files);
    writeFileSync(join(into, LAYER_FILES), this.#held.subarray(line.length, middle));
    if (Number(deleted) > 0)
      writeFileSync(join(into, LAYER_DELETIONS), this.#held.subarray(middle, middle + Number(deleted)));
    return true;
  }
}

export async function downloadResult(container: Docker.Container, into: string, signal: AbortSignal): Promise<void> {
  for (let attempt = 1; ; attempt++) {
    const archive = await container.getArchive({ path: `/${privatePath('result')}`, abortSignal: signal });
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
  }
}

export async function packedSize(container: Docker.Container): Promise<number> {
  const path = `/${privatePath('result')}/${LAYER_FILES}`;
  const answer = container.infoArchive({ path }) as Promise<IncomingMessage>;
  const stat = (await tolerating(answer, NOT_FOUND))?.resume().headers['x-docker-container-path-stat'];
  return stat ? (JSON.parse(Buffer.from(String(stat), 'base64').toString()) as { size: number }).size : 0;
}
