import {
  checkValue,
  option,
  type Duration,
  type OptionRules,
  type Output,
  type Pin,
  type Scope,
  type Time,
  type Timer,
} from 'pinwave';

/** An output, and when it is due: in nanoseconds from the start, and not rounded. */
export type Step = readonly [offset: number, output: Output | 'x'];

/** The jitter of a source's edges. */
export interface JitterOption {
  /**
   * Moves each edge by up to this many nanoseconds either way; none by default. It is uniform and seeded, and never
   * adds up.
   */
  readonly jitter?: Duration;
}

export const JITTER_OPTION: OptionRules<JitterOption> = { jitter: option.number('nanoseconds', { min: 0 }) };

/** Edges must keep their order, and a nanosecond between them. */
export function checkJitter(part: Scope, jitter: Duration, shortestPulse: number): void {
  const most = Math.floor((shortestPulse - 1) / 2);
  const fits = option.rule(`under half a pulse, from 0 to ${most} ns`, () => jitter <= most);
  checkValue(part, 'jitter', jitter, fits);
}

/** Puts steps on a pin, with only the next one scheduled. */
export class Player {
  readonly #timer: Timer;
  #steps: Iterator<Step> | undefined;
  #origin: Time = 0;
  #jitter: Duration = 0;
  #due: Output | 'x' = 'z';

  constructor(
    private readonly pin: Pin,
    private readonly ended?: () => void,
  ) {
    this.#timer = pin.owner.timer(() => {
      pin.write(this.#due);
      this.#advance();
    });
  }

  /** Takes the place of whatever was playing. */
  play(steps: Iterator<Step>, { delay = 0, jitter = 0 } = {}): void {
    this.stop();
    this.#steps = steps;
    this.#origin = this.pin.owner.now() + delay;
    this.#jitter = jitter;
    this.#advance();
  }

  stop(): void {
    this.#timer.cancel();
  }

  #advance(): void {
    const step = this.#steps?.next();
    if (!step || step.done) return this.ended?.();
    const { owner } = this.pin;
    const [offset, output] = step.value;
    const shift = this.#jitter === 0 ? 0 : (2 * owner.random() - 1) * this.#jitter;
    this.#due = output;
    this.#timer.at(Math.max(owner.now(), this.#origin + Math.round(offset + shift)));
  }
}
