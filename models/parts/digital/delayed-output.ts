import {
  option,
  type Duration,
  type Level,
  type OptionRules,
  type Pin,
  type Power,
  type Timer,
} from 'pinwave';

/** The propagation delay of a logic part. */
export interface DelayOption {
  /** The propagation delay in nanoseconds; none by default. A shorter pulse does not get through. */
  readonly delay?: Duration;
}

export const DELAY_OPTION: OptionRules<DelayOption> = { delay: option.duration };

/** Sets a pin with an inertial delay. At power-on its values settle at once, so that they make no edges. */
export class DelayedOutput {
  readonly #pin: Pin;
  readonly #delay: Duration;
  #target: Level | undefined;
  /** Undefined while there is no delay. */
  #timer: Timer | undefined;

  constructor(pin: Pin, power: Power, delay: Duration = 0) {
    this.#pin = pin;
    this.#delay = delay;
    if (delay === 0) return;
    const { owner } = pin;
    const timer = owner.timer(() => pin.write(this.#target ?? 'x'));
    const settled = owner.timer(() => (this.#timer = power.powered ? timer : undefined)).after(0);
    owner.on(power.powered$, () => {
      this.writeAtOnce(this.#target ?? 'x');
      this.#timer = undefined;
      settled.after(0);
    });
  }

  write(level: Level): void {
    if (level === this.#target) return;
    this.#target = level;
    if (this.#timer === undefined) this.#pin.write(level);
    else this.#timer.after(this.#delay);
  }

  writeAtOnce(level: Level): void {
    this.#timer?.cancel();
    this.#pin.write((this.#target = level));
  }
}
