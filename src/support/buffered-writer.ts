import { closeSync, openSync, writeFile } from 'node:fs';
import { Writable } from 'node:stream';

/** Copies small chunks into one buffer at once. A file stream would keep thousands of them alive until they are written. */
export function bufferedWriter(file: string): Writable {
  const [descriptor, buffer] = [openSync(file, 'w'), Buffer.allocUnsafe(1 << 18)];
  let length = 0;
  let whenIdle: (() => void) | undefined;
  let isWriting = false;
  const flush = (bytes: Buffer, done: (failure: Error | null) => void): void => {
    [length, isWriting] = [0, true];
    writeFile(descriptor, bytes, (failure) => {
      isWriting = false;
      whenIdle?.();
      done(failure);
    });
  };
  return new Writable({
    write(chunk: Buffer, _encoding, done): void {
      if (length + chunk.length > buffer.length)
        return flush(length > 0 ? Buffer.concat([buffer.subarray(0, length), chunk]) : chunk, done);
      length += chunk.copy(buffer, length);
      done();
    },
    final: (done) => flush(buffer.subarray(0, length), done),
    destroy(failure, done): void {
      whenIdle = (): void => (closeSync(descriptor), done(failure));
      if (!isWriting) whenIdle();
    },
  });
}
