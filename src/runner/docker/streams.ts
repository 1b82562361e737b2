import { createInterface } from 'node:readline';

const HEADER_LENGTH = 8;
const ENGINE_ERROR = 3;

/** The payloads of an attached stream. dockerode's own splitter ignores back-pressure and errors. */
export async function* demultiplex(stream: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let pending: Buffer = Buffer.alloc(0);
  for await (const chunk of stream) {
    pending = pending.length > 0 ? Buffer.concat([pending, chunk]) : chunk;
    while (pending.length >= HEADER_LENGTH && pending.length >= HEADER_LENGTH + pending.readUInt32BE(4)) {
      const end = HEADER_LENGTH + pending.readUInt32BE(4);
      const payload = pending.subarray(HEADER_LENGTH, end);
      if (pending[0] === ENGINE_ERROR) throw new Error(payload.toString());
      pending = pending.subarray(end);
      yield payload;
    }
  }
}

/** Imports and builds answer 200 at once, and report a failure as one of their JSON lines. */
export async function followProgress(stream: NodeJS.ReadableStream, onText?: (text: string) => void): Promise<void> {
  for await (const line of createInterface({ input: stream })) {
    if (line.trim() === '') continue;
    const event = JSON.parse(line) as { stream?: string; error?: string; errorDetail?: { message?: string } };
    const failure = event.errorDetail?.message ?? event.error;
    if (failure) throw new Error(failure);
    if (event.stream) onText?.(event.stream);
  }
}
