import type { Duration, ResistorElement, Scope, Timer } from 'pinwave';
import { checkedDuration } from './checks';

export interface ContactOptions {
  /** The longest that a contact chatters after it has moved. None by default. */
  readonly bounce?: Duration;
}

const CLOSED_OHMS = 0.05;
const MOST_REBOUNDS = 5;

/** Works a resistor as a metal contact: it moves at once, then rebounds at times drawn from the seed. */
export class Contact {
  readonly #bounce: Duration;
  readonly #timer: Timer;
  #closed = false;
  /** The times of the flips to come, the last one first. */
  #flips: number[] = [];

  constructor(
    private readonly part: Scope,
    private readonly element: ResistorElement,
    { bounce = 0 }: ContactOptions,
    closed = false,
  ) {
    this.#bounce = checkedDuration(part, bounce, 'a bounce time');
    this.#timer = part.timer(() => this.#flip());
    this.#closed = closed;
    this.#flip();
  }

  /** Where it comes to rest. */
  get closed(): boolean {
    return this.#closed;
  }

  set(closed: boolean): void {
    if (closed === this.#closed) return;
    this.#closed = closed;
    const { part } = this;
    const rebounds = this.#bounce === 0 ? 0 : 1 + Math.floor(part.random() * MOST_REBOUNDS);
    const time = () => part.now() + 1 + Math.floor(part.random() * this.#bounce);
    this.#flips = Array.from({ length: 2 * rebounds }, time).sort((a, b) => b - a);
    this.#flip();
  }

  #flip(): void {
    const rebounding = this.#flips.length % 2 === 1;
    this.element.ohms = this.#closed !== rebounding ? CLOSED_OHMS : Infinity;
    const next = this.#flips.pop();
    if (next === undefined) this.#timer.cancel();
    else this.#timer.at(next);
  }
}
