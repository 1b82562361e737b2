/** Takes counted bytes from a stream, and fails if they are not there. */
export class ByteReader {
  position = 0;
  readonly #chunks: AsyncIterator<Buffer>;
  #pending: Buffer = Buffer.alloc(0);

  constructor(input: AsyncIterable<Buffer>) {
    this.#chunks = input[Symbol.asyncIterator]();
  }

  async isAtEnd(): Promise<boolean> {
    while (this.#pending.length === 0) {
      const next = await this.#chunks.next();
      if (next.done) return true;
      this.#pending = next.value;
    }
    return false;
  }

  /** At least one byte, and at most `length`. */
  async some(length: number): Promise<Buffer> {
    if (this.#pending.length === 0 && (await this.isAtEnd())) throw new Error('it ends too early');
    const taken = this.#pending.subarray(0, Math.min(length, this.#pending.length));
    this.#pending = this.#pending.subarray(taken.length);
    this.position += taken.length;
    return taken;
  }

  async exactly(length: number): Promise<Buffer> {
    const pieces: Buffer[] = [];
    for (const end = this.position + length; this.position < end;) pieces.push(await this.some(end - this.position));
    return pieces.length === 1 && pieces[0] ? pieces[0] : Buffer.concat(pieces);
  }

  async skipTo(position: number): Promise<void> {
    while (this.position < position) await this.some(position - this.position);
  }
}
