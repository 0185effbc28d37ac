import { skip, type Subscription } from 'rxjs';
import { ms, option, type DiodeModel, type OptionRules, type Pin, type Scope, type Timer } from 'pinwave';
import { DIODE_OPTIONS, type DiodeOptions } from './diode';
import { LedRatings, type Emitter } from './led-ratings';

/** The curve, the ratings and the sensitivity of an LED. */
export interface LedOptions extends DiodeOptions {
  /** The mean current that gives a brightness of 1; 10 mA by default. */
  readonly fullAmperes?: number;
}

export const LED_OPTIONS: OptionRules<LedOptions> = {
  ...DIODE_OPTIONS,
  fullAmperes: option.number('amperes', { above: 0 }),
};

/** A red LED, between about 2 and 20 mA. */
export const ledModel = ({ forwardVolts = 1.75, ohms = 15 }: LedOptions): DiodeModel => ({
  forwardVolts,
  ohms,
});

/** The eye's mean over the last 40 ms, in slots. Tapering the weights keeps PWM from beating with the slots. */
const SLOT = ms(5);
const WEIGHTS = [1, 3, 5, 7, 7, 5, 3, 1].map((weight) => weight / 32);
const RESOLUTION = 1000;

/** Turns the current of some diodes into brightness, as an eye would. While nothing changes it has no events. */
export class Glow {
  readonly #fullAmperes: number;
  readonly #timer: Timer;
  readonly #ratings: LedRatings;
  /** For each diode, its charge when the slot began, and its brightness in each slot, the latest first. */
  #charges: number[] = [];
  readonly #slots: number[][];
  #listeners: Subscription[];

  constructor(
    private readonly part: Scope,
    private readonly emitters: readonly Emitter[],
    private readonly pins: readonly Pin[],
    options: LedOptions,
    private readonly show: (brightness: number[]) => void,
  ) {
    this.#fullAmperes = options.fullAmperes ?? 0.01;
    this.#ratings = new LedRatings(part, emitters, { ...options, fullAmperes: this.#fullAmperes });
    this.#slots = emitters.map(() => WEIGHTS.map(() => 0));
    this.#timer = part.timer(() => this.#endSlot());
    this.#listeners = pins.map((pin) => part.on(pin.volts$, (volts) => this.#wake(volts)));
  }

  #wake(volts: number): void {
    this.#ratings.noteVolts(volts);
    if (this.#timer.pending) return;
    for (const emitter of this.emitters) this.#ratings.noteCurrent(emitter, emitter.diode.current);
    this.#beginSlot();
  }

  /** A listener costs an event for each 10 mV, which is too much on the mains. There it listens only while steady. */
  #listenWhile(steady: boolean): void {
    for (const listener of this.#listeners) listener.unsubscribe();
    const pins = steady ? this.pins : [];
    this.#listeners = pins.map((pin) => this.part.on(pin.volts$.pipe(skip(1)), (volts) => this.#wake(volts)));
  }

  #beginSlot(): void {
    this.#charges = this.emitters.map(({ diode }) => diode.charge);
    this.#timer.after(SLOT);
  }

  #endSlot(): void {
    let steady = true;
    const brightness = this.emitters.map((emitter, i) => {
      const { charge, current } = emitter.diode;
      const amperes = (charge - this.#charges[i]) / (SLOT / 1e9);
      this.#ratings.noteCurrent(emitter, Math.max(amperes, current));
      const slots = this.#slots[i];
      slots.pop();
      slots.unshift(amperes / this.#fullAmperes);
      steady &&= slots.every((slot) => Math.abs(slot - current / this.#fullAmperes) < 0.01 / RESOLUTION);
      const mean = slots.reduce((sum, slot, age) => sum + slot * WEIGHTS[age], 0);
      return Math.max(0, Math.round(mean * RESOLUTION) / RESOLUTION);
    });
    this.show(brightness);
    if (this.#ratings.watchesReverse) this.#listenWhile(steady);
    if (!steady) this.#beginSlot();
  }
}
