import { currentOf, watchRating, type DiodeElement, type Pin, type Scope } from 'pinwave';
import type { DiodeOptions } from './diode';
import { HEATING_TIME, rateReverseVolts } from './ratings';

/** One LED of a part. */
export interface Emitter {
  readonly diode: DiodeElement;
  readonly anode: Pin;
  readonly cathode: Pin;
  /** Where the part has several: `segment a`. */
  readonly place?: string;
}

/** The ratings of common 5 mm lamps. An LED that needs more current for its full brightness is taken to be larger. */
const RATED = { amperes: 0.03, peakAmperes: 0.14, reverseVolts: 6, fullAmperes: 0.02 };

const named = (quantity: string, { place }: Emitter) => (place ? `${quantity} in ${place}` : quantity);

/** A display changes too often to pay for ratings that it never comes near, so each is watched from its first sign. */
export class LedRatings {
  readonly #maxAmperes: number;
  readonly #maxReverseVolts: number;
  readonly #watched = new Set<Emitter>();
  #reverseWatched = false;

  constructor(
    private readonly part: Scope,
    private readonly emitters: readonly Emitter[],
    { fullAmperes, maxAmperes, maxReverseVolts }: DiodeOptions & { readonly fullAmperes: number },
  ) {
    this.#maxAmperes = maxAmperes ?? RATED.amperes * Math.max(1, fullAmperes / RATED.fullAmperes);
    this.#maxReverseVolts = maxReverseVolts ?? RATED.reverseVolts;
  }

  /** Whether the reverse voltages are being watched, after which `noteVolts` does nothing. */
  get watchesReverse(): boolean {
    return this.#reverseWatched;
  }

  /** Takes the voltage of any of the part's pins. No LED is over its limit while all lie between that and ground. */
  noteVolts(volts: number): void {
    if (!(volts < 0 || volts > this.#maxReverseVolts) || this.#reverseWatched) return;
    this.#reverseWatched = true;
    for (const emitter of this.emitters) {
      const { anode, cathode } = emitter;
      rateReverseVolts(this.part, [anode, cathode], this.#maxReverseVolts, named('reverse voltage', emitter));
    }
  }

  noteCurrent(emitter: Emitter, amperes: number): void {
    if (!(amperes > this.#maxAmperes) || this.#watched.has(emitter)) return;
    this.#watched.add(emitter);
    watchRating(this.part, currentOf(emitter.diode), {
      name: named('forward current', emitter),
      unit: 'A',
      limit: this.#maxAmperes,
      meanOver: HEATING_TIME,
      peak: (this.#maxAmperes * RATED.peakAmperes) / RATED.amperes,
      hint: 'Is its series resistor missing, or too small?',
    });
  }
}
