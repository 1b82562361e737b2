import { createInterface } from 'node:readline';

type ErrorDetail = { code?: number; message?: string };

const HEADER_LENGTH = 8;
const STDERR = 2;
const ENGINE_ERROR = 3;

/** The payloads of an attached stream. dockerode's own splitter ignores back-pressure and errors. */
export async function* demultiplex(stream: AsyncIterable<Buffer>): AsyncGenerator<{ bytes: Buffer; isError: boolean }> {
  let pending: Buffer = Buffer.alloc(0);
  for await (const chunk of stream) {
    pending = pending.length > 0 ? Buffer.concat([pending, chunk]) : chunk;
    while (pending.length >= HEADER_LENGTH && pending.length >= HEADER_LENGTH + pending.readUInt32BE(4)) {
      const end = HEADER_LENGTH + pending.readUInt32BE(4);
      const payload = pending.subarray(HEADER_LENGTH, end);
      if (pending[0] === ENGINE_ERROR) throw new Error(payload.toString());
      yield { bytes: payload, isError: pending[0] === STDERR };
      pending = pending.subarray(end);
    }
    // What is no frame would give a length of up to 4 GiB to wait for.
    if ((pending[0] ?? 0) > ENGINE_ERROR) throw new Error("a container's output is not in frames");
  }
  if (pending.length > 0) throw new Error("a container's output is cut short");
}

/** Imports and builds answer 200 at once, and report a failure as one of their JSON lines. */
export async function followProgress(stream: NodeJS.ReadableStream): Promise<void> {
  for await (const line of createInterface({ input: stream })) {
    if (line.trim() === '') continue;
    const { error, errorDetail } = JSON.parse(line) as { error?: string; errorDetail?: ErrorDetail };
    if (errorDetail || error) throw new Error(errorDetail?.message || error || `error ${errorDetail?.code ?? 0}`);
  }
}
