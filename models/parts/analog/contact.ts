import {
  option,
  us,
  type Duration,
  type OptionRules,
  type ResistorElement,
  type Scope,
  type Timer,
} from 'pinwave';

/** How a mechanical contact bounces. */
export interface ContactOptions {
  /** The longest time for which a contact chatters after it has moved, in nanoseconds; none by default. */
  readonly bounce?: Duration;
}

export const CONTACT_OPTIONS: OptionRules<ContactOptions> = { bounce: option.duration };

const CLOSED_OHMS = 0.05;
const MOST_REBOUNDS = 5;
/** Assumed: a contact has mass, so it stays open or closed for at least this long while it chatters. */
const SHORTEST_BOUNCE = us(20);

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
    this.#bounce = bounce;
    this.#timer = part.timer(() => this.#flip());
    this.#closed = closed;
    this.#flip();
  }

  /** Where it comes to rest. */
  get closed(): boolean {
    return this.#closed;
  }

  set(closed: boolean, { cleanly = false } = {}): void {
    if (closed === this.#closed) return;
    this.#closed = closed;
    this.#flips = cleanly ? [] : this.#drawFlips();
    this.#flip();
  }

  /** Each flip gets the shortest time first, and what is left of the bounce is shared out at random. */
  #drawFlips(): number[] {
    const { part } = this;
    const most = Math.min(MOST_REBOUNDS, Math.floor(this.#bounce / (2 * SHORTEST_BOUNCE)));
    if (most === 0) return [];
    const length = 2 * (1 + Math.floor(part.random() * most));
    const spare = this.#bounce - length * SHORTEST_BOUNCE;
    return Array.from({ length }, () => Math.floor(part.random() * spare))
      .sort((a, b) => b - a)
      .map((share, later) => part.now() + share + (length - later) * SHORTEST_BOUNCE);
  }

  #flip(): void {
    const rebounding = this.#flips.length % 2 === 1;
    this.element.ohms = this.#closed !== rebounding ? CLOSED_OHMS : Infinity;
    const next = this.#flips.pop();
    if (next === undefined) this.#timer.cancel();
    else this.#timer.at(next);
  }
}
