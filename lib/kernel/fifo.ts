import { PinwaveError } from './errors';
import { Scope } from './scope';

/** A bounded queue between spawned processes, like `sc_fifo`. */
export class Fifo<T> extends Scope {
  readonly #items: T[] = [];
  readonly #written = this.event('written');
  readonly #taken = this.event('taken');

  constructor(
    parent: Scope,
    name: string,
    readonly capacity: number,
  ) {
    super(parent, name);
    if (!(capacity >= 1))
      throw new PinwaveError(`${this.path} needs a capacity of 1 or more, not ${capacity}`);
  }

  get length(): number {
    return this.#items.length;
  }

  /** Waits for room. */
  async write(item: T): Promise<void> {
    while (this.length >= this.capacity) await this.waitFor(this.#taken.event$);
    this.#items.push(item);
    this.#written.notify();
  }

  /** Waits for an item. */
  async read(): Promise<T> {
    while (this.length === 0) await this.waitFor(this.#written.event$);
    this.#taken.notify();
    return this.#items.shift() as T;
  }

  override inspect(): Record<string, unknown> {
    return { length: this.length };
  }
}
