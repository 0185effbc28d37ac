import type { Observable } from 'rxjs';
import { option } from './option-rules';
import { checkOptions, checkValue } from './options';
import { forYield, noteAsyncWait } from './processes/mistakes';
import { retry, type WaitLimit, type Coroutine } from './processes/yields';
import { checkParent, Scope } from './scope';
import { WAIT_OPTIONS, type WaitOptions } from './waits';

/**
 * A bounded queue, like `sc_fifo`: `put` and `get` are for a `thread`, and `write` and `read` for async code. What one
 * process has put or got shows to processes in the next delta cycle, so that their order does not matter.
 */
export class Fifo<T> extends Scope {
  readonly #items: T[] = [];
  readonly #written = this.event('written');
  readonly #taken = this.event('taken');
  /** What has been added and removed in one delta cycle. */
  #delta = -1;
  #added = 0;
  #removed = 0;

  constructor(
    parent: Scope,
    name: string,
    /** The most items that it holds, which may be Infinity. */
    readonly capacity: number,
  ) {
    super(checkParent(parent, 'A FIFO'), name);
    checkValue(this, 'the capacity', capacity, option.number('items', { min: 1, max: Infinity }));
  }

  /** The items in it, including those that were put in this delta cycle. */
  get length(): number {
    return this.#items.length;
  }

  /** The items that can be read now. To a process, those that were put in this delta cycle do not count yet. */
  get available(): number {
    return this.length - (this.#isFresh() ? this.#added : 0);
  }

  /** The room for items now. To a process, what was made in this delta cycle does not count yet. */
  get free(): number {
    return this.capacity - this.length - (this.#isFresh() ? this.#removed : 0);
  }

  /** Emits in the delta cycle after each item has been added. */
  get written$(): Observable<void> {
    return this.#written.event$;
  }

  /** Emits in the delta cycle after each item has been removed. */
  get read$(): Observable<void> {
    return this.#taken.event$;
  }

  /** Adds the item if there is room. */
  tryWrite(item: T): boolean {
    if (this.free <= 0) return false;
    this.#add(item);
    return true;
  }

  /** The oldest item, or undefined if there is none. */
  tryRead(): T | undefined {
    return this.available > 0 ? this.#remove() : undefined;
  }

  /** For `yield*`: waits for room. Gives true, or the limit's fallback if the item was not added. */
  put<const Fallback = never>(item: T, limit?: WaitLimit<Fallback>): Coroutine<true | Fallback> {
    return forYield(this, 'put()', this.#put(item, limit));
  }

  /** For `yield*`: waits for an item. A wait that reaches its limit takes none. */
  get<const Fallback = never>(limit?: WaitLimit<Fallback>): Coroutine<T | Fallback> {
    return forYield(this, 'get()', this.#get(limit));
  }

  /** Waits for room. A wait that reaches its limit throws, and adds nothing. */
  async write(item: T, options?: Partial<WaitOptions>): Promise<void> {
    const wait = this.#waiter(this.read$, `room in ${this.path}`, options);
    while (this.length >= this.capacity) await wait();
    this.#add(item);
  }

  /** Waits for an item. A wait that reaches its limit throws, and takes none. */
  async read(options?: Partial<WaitOptions>): Promise<T> {
    const wait = this.#waiter(this.written$, `an item in ${this.path}`, options);
    while (this.length === 0) await wait();
    return this.#remove();
  }

  /** Its length, for snapshots. */
  override inspect(): Record<string, unknown> {
    return { length: this.length };
  }

  *#put<Fallback>(item: T, limit?: WaitLimit<Fallback>): Coroutine<true | Fallback> {
    if (!limit && this.tryWrite(item)) return true;
    return yield* retry(this, () => this.tryWrite(item), this.read$, `room in ${this.path}`, limit);
  }

  *#get<Fallback>(limit?: WaitLimit<Fallback>): Coroutine<T | Fallback> {
    if (!limit && this.available > 0) return this.#remove();
    yield* retry(this, () => this.available > 0, this.written$, `an item in ${this.path}`, limit);
    return this.available > 0 ? this.#remove() : (limit?.orElse as Fallback);
  }

  /** Gives a function that waits for a change, within what is left of the limit. */
  #waiter(change$: Observable<void>, awaited: string, options?: Partial<WaitOptions>): () => Promise<void> {
    noteAsyncWait(this.root, `use yield* with put or get of ${this.path}`);
    const { asyncThreads } = this.root;
    // A handler may call async code without returning its promise. That must go on in this instant all the same.
    if (asyncThreads.phase === 'events') asyncThreads.requestTurn();
    const { within, what = awaited } = checkOptions(this, options, WAIT_OPTIONS);
    const deadline = within === undefined ? undefined : this.now() + within;
    return () => this.waitFor(change$, { what, within: deadline && deadline - this.now() });
  }

  #isFresh(): boolean {
    return this.kernel.process !== undefined && this.#delta === this.kernel.delta;
  }

  #add(item: T): void {
    this.#count();
    this.#added++;
    this.#items.push(item);
    this.#written.notify();
  }

  #remove(): T {
    this.#count();
    this.#removed++;
    this.#taken.notify();
    return this.#items.shift() as T;
  }

  #count(): void {
    if (this.#delta !== this.kernel.delta) this.#added = this.#removed = 0;
    this.#delta = this.kernel.delta;
  }
}
