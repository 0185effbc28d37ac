import type { Readable } from 'node:stream';

/** A stream's bytes one by one. It reads no further ahead than the stream's own buffer. */
export class InputQueue {
  private chunk: Uint8Array = new Uint8Array();
  private offset = 0;
  private chunks: AsyncIterator<Uint8Array> | undefined;
  private reading: Promise<void> | undefined;
  ended = false;

  constructor(private readonly stream: Readable) {}

  get empty(): boolean {
    return this.offset === this.chunk.length;
  }

  take(): number {
    return this.chunk[this.offset++];
  }

  /** Resolves once there are bytes, or there will be none. */
  async refill(): Promise<void> {
    if (this.empty && !this.ended) await (this.reading ??= this.read());
  }

  /** An open input would keep the process alive. */
  close(): void {
    if (this.chunks) this.stream.destroy();
  }

  private async read(): Promise<void> {
    this.chunks ??= this.stream[Symbol.asyncIterator]();
    const next = await this.chunks.next().catch(() => undefined);
    if (!next || next.done) this.ended = true;
    else [this.chunk, this.offset] = [next.value, 0];
    this.reading = undefined;
  }
}
