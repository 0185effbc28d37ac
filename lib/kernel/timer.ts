import { PinwaveError } from './errors';
import { watchResult } from './guard';
import { RANK, type Kernel } from './kernel';
import type { Scope } from './scope';
import { checkDuration, END_OF_TIME, formatTime, NEVER, type Duration, type Time } from './time';

/** One reusable event. Setting it again replaces the time that it was set for. */
export class Timer {
  /** @internal */
  time = NEVER;
  /** @internal */
  order = 0;
  /** @internal */
  slot = -1;
  /** @internal */
  readonly rank: number;
  private readonly kernel: Kernel;
  /** @internal */
  readonly owner: Scope;
  private readonly action: () => unknown;

  /** @internal */
  constructor(owner: Scope, action: () => unknown, rank: number = RANK.event) {
    this.kernel = owner.kernel;
    this.owner = owner;
    this.action = action;
    this.rank = rank;
  }

  /** Whether it is set and has not fired yet. */
  get pending(): boolean {
    return this.slot >= 0;
  }

  /** Sets it for a time in nanoseconds since the start, which must not be in the past. */
  at(time: Time): this {
    if (!(time >= this.kernel.now && Number.isSafeInteger(time))) this.refuse(time);
    this.kernel.queue.put(this, time);
    return this;
  }

  /**
   * Sets it for that many nanoseconds from now. With 0 it fires in this instant, once the delta cycles have settled.
   */
  after(delay: Duration): this {
    return this.at(this.kernel.now + checkDuration(delay, 'A delay'));
  }

  /** Keeps it from firing until it is set again. */
  cancel(): void {
    this.kernel.queue.remove(this);
  }

  /** @internal */
  fire(): void {
    try {
      const result = this.action();
      if (result !== undefined) watchResult(this.owner, result);
    } catch (error) {
      this.owner.fail(error);
    }
  }

  private refuse(time: Time): never {
    if (time > END_OF_TIME) throw new PinwaveError('Simulated time cannot go past 104 days');
    checkDuration(time, 'A time');
    throw new PinwaveError(`${formatTime(time)} is in the past: it is ${formatTime(this.kernel.now)}`);
  }
}
