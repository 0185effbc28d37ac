import { PinwaveError } from '../errors';
import { option } from '../option-rules';
import { checkValue } from '../options';
import { checkParent, Scope } from '../scope';
import { forYield } from './mistakes';
import { retry, type WaitLimit, type Coroutine } from './yields';

/** Like `sc_mutex`: one process at a time holds it. */
export class Mutex extends Scope {
  readonly #freed = this.event('freed');
  #holder: { readonly path: string } | undefined;

  constructor(parent: Scope, name: string) {
    super(checkParent(parent, 'A mutex'), name);
  }

  /** Whether anyone holds it. */
  get locked(): boolean {
    return this.#holder !== undefined;
  }

  /** For `yield*`: waits until it is free, and takes it. Gives true, or the limit's fallback. */
  lock<const Fallback = never>(limit?: WaitLimit<Fallback>): Coroutine<true | Fallback> {
    const steps = retry(this, () => this.tryLock(), this.#freed.event$, `the mutex ${this.path}`, limit);
    return forYield(this, 'lock()', steps);
  }

  /** Takes it if it is free, or if the caller holds it already. */
  tryLock(): boolean {
    if (!this.#isFree()) return false;
    this.#holder = this.#caller();
    return true;
  }

  /** Threads that wait for it run in this same delta cycle. */
  unlock(): void {
    if (this.#holder !== this.#caller()) {
      const holder = this.locked ? this.#holder?.path || 'the scenario' : 'nobody';
      throw new PinwaveError(`${this.path} can be unlocked only by its holder, and ${holder} holds it`);
    }
    this.#holder = undefined;
    this.#freed.notifyNow();
  }

  /** Its state, for snapshots. */
  override inspect(): Record<string, unknown> {
    return { holder: this.#holder?.path };
  }

  /** Says who holds it, when a wait is missed. */
  override whereabouts(): string | undefined {
    return this.#holder && `is held by ${this.#holder.path || 'the scenario'}`;
  }

  #caller(): { readonly path: string } {
    return this.kernel.process ?? this.root;
  }

  #isFree(): boolean {
    return this.#holder === undefined || this.#holder === this.kernel.process;
  }
}

/** Like `sc_semaphore`: a count of permits, which anyone may give back. */
export class Semaphore extends Scope {
  readonly #released = this.event('released');
  #permits: number;

  constructor(parent: Scope, name: string, permits: number) {
    super(checkParent(parent, 'A semaphore'), name);
    this.#permits = checkValue(this, 'the permits', permits, option.whole({ min: 0 }));
  }

  /** How many are free now. */
  get permits(): number {
    return this.#permits;
  }

  /** For `yield*`: waits for a permit, and takes it. Gives true, or the limit's fallback. */
  acquire<const Fallback = never>(limit?: WaitLimit<Fallback>): Coroutine<true | Fallback> {
    const steps = retry(
      this,
      () => this.tryAcquire(),
      this.#released.event$,
      `a permit of ${this.path}`,
      limit,
    );
    return forYield(this, 'acquire()', steps);
  }

  /** Takes a permit if one is free, without waiting, and tells whether it did. */
  tryAcquire(): boolean {
    if (this.#permits === 0) return false;
    this.#permits--;
    return true;
  }

  /** Threads that wait for a permit run in this same delta cycle. */
  release(): void {
    this.#permits++;
    this.#released.notifyNow();
  }

  /** Its state, for snapshots. */
  override inspect(): Record<string, unknown> {
    return { permits: this.#permits };
  }
}
