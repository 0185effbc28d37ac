import {
  exceeds,
  formatTime,
  formatValue,
  meter,
  weightedSum,
  type Meter,
  type Quantity,
  type ReadonlySignal,
  type Scope,
  type Time,
  type Timer,
} from 'pinwave';
import { SLOW_HEATING_TIME } from './ratings';

interface Load {
  readonly volts: Quantity;
  readonly amperes: Quantity;
  readonly maxWatts: number;
}

/** A power that is meant to be at the limit is not over it. */
const MARGIN = 1 + 1e-6;
const SHORTEST_INTERVAL = SLOW_HEATING_TIME / 32;

/**
 * Rates the mean of voltage times current. The solver has no crossings for a product, so linear conditions tell when
 * it may be too high. Only then is it measured, piece by piece between the changes of those conditions.
 */
class Dissipation {
  readonly #timer: Timer;
  #window: { readonly start: Time; readonly meters: readonly Meter[] } | undefined;
  #last = { time: 0, voltSeconds: 0, coulombs: 0 };
  #joules = 0;
  #reported = false;

  constructor(
    private readonly part: Scope,
    private readonly load: Load,
    conditions: readonly ReadonlySignal<boolean>[],
    private readonly mayBeOver: () => boolean,
  ) {
    this.#timer = part.timer(() => this.#check());
    for (const { value$ } of conditions) part.on(value$, () => this.#check());
  }

  #check(): void {
    if (this.#reported) return;
    const { part, load } = this;
    const now = part.now();
    if (this.#window === undefined) {
      if (!this.mayBeOver()) return;
      this.#window = { start: now, meters: [meter(part, load.volts), meter(part, load.amperes)] };
      this.#last = { time: now, voltSeconds: 0, coulombs: 0 };
      this.#joules = 0;
    }
    const { start, meters } = this.#window;
    this.#addPiece(now, meters);
    const spareJoules = (MARGIN * load.maxWatts * SLOW_HEATING_TIME) / 1e9 - this.#joules;
    const remaining = start + SLOW_HEATING_TIME - now;
    if (spareJoules >= 0 && remaining > 0) {
      const watts = Math.max(load.volts.value * load.amperes.value || 0, load.maxWatts);
      this.#timer.after(
        Math.ceil(Math.min(remaining, Math.max(SHORTEST_INTERVAL, (1e9 * spareJoules) / watts))),
      );
      return;
    }
    for (const each of meters) each.stop();
    this.#window = undefined;
    if (spareJoules < 0) this.#report(now - start);
    else this.#check();
  }

  #addPiece(time: Time, [{ integral: voltSeconds }, { integral: coulombs }]: readonly Meter[]): void {
    const last = this.#last;
    if (time === last.time) return;
    this.#joules +=
      ((voltSeconds - last.voltSeconds) * (coulombs - last.coulombs) * 1e9) / (time - last.time);
    this.#last = { time, voltSeconds, coulombs };
  }

  #report(elapsed: number): void {
    const { part, load } = this;
    this.#reported = true;
    const [mean, limit] = [(this.#joules * 1e9) / elapsed, load.maxWatts].map((each) =>
      formatValue(each, 'W'),
    );
    const time = formatTime(Number(elapsed.toPrecision(3)));
    part.report(
      'over-rating',
      `The power of ${part.path} averages ${mean} for ${time}, above its rating of ${limit}`,
    );
  }
}

/** Rates a resistance that starts at `ohms`, and may change. */
export function rateResistorPower(part: Scope, load: Load, ohms: number): void {
  if (load.maxWatts === Infinity) return;
  // Every tangent of the limit's hyperbola lies below it. This one touches it at the first resistance.
  const volts = Math.sqrt(load.maxWatts * Math.min(1e9, Math.max(1e-3, ohms)));
  const sides = [1, -1].map((sign) => {
    const tangent = weightedSum([
      [sign / volts, load.volts],
      [(sign * volts) / load.maxWatts, load.amperes],
    ]);
    return exceeds(part, tangent, 2 * MARGIN);
  });
  new Dissipation(part, load, sides, () => sides.some(({ value }) => value));
}

/** Within its other two ratings, a transistor is too hot only with both a voltage across it and a current. */
export function rateTransistorPower(part: Scope, load: Load, maxVolts: number, maxAmperes: number): void {
  if (load.maxWatts === Infinity) return;
  const both = [
    exceeds(part, load.volts, load.maxWatts / maxAmperes),
    exceeds(part, load.amperes, load.maxWatts / maxVolts),
  ];
  new Dissipation(part, load, both, () => both.every(({ value }) => value));
}
