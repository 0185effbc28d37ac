import {
  checkOptions,
  formatValue,
  Module,
  option,
  voltageOf,
  watchRating,
  type CapacitorElement,
  type OptionRules,
  type PartView,
  type Scope,
} from 'pinwave';
import { FARADS, VOLTS } from '../rules';
import { passiveReadout } from '../views/readout';
import { LEAD } from './leads';
import { MAX_VOLTS, rateReverseVolts } from './ratings';

/** The value and the ratings of a `Capacitor`. */
export interface CapacitorOptions {
  /** The capacitance. */
  readonly farads: number;
  /** The voltage of `a` above `b` at the start; 0 V by default. */
  readonly initialVolts?: number;
  /** The rated voltage; not checked by default. */
  readonly maxVolts?: number;
  /** Whether it is polarised, with `a` as its positive lead; false by default. */
  readonly electrolytic?: boolean;
}

const OPTIONS: OptionRules<CapacitorOptions> = {
  farads: option.required(FARADS),
  initialVolts: VOLTS,
  maxVolts: MAX_VOLTS,
  electrolytic: option.boolean,
};

/** Assumed: what an aluminium electrolytic stands the wrong way round. */
const REVERSE_VOLTS = 1;

/** An ideal capacitor between `a` and `b`. */
export class Capacitor extends Module {
  /** The two leads. */
  readonly pins = { a: this.pin('a', LEAD), b: this.pin('b', LEAD) };
  readonly #element: CapacitorElement;
  readonly #farads: number;

  constructor(parent: Scope, name: string, options: CapacitorOptions) {
    super(parent, name);
    const { farads, initialVolts, maxVolts, electrolytic } = checkOptions(this, options, OPTIONS, Capacitor);
    const { a, b } = this.pins;
    this.#element = this.capacitor(a, b, farads, { initialVolts });
    this.#farads = farads;
    if (maxVolts)
      watchRating(this, voltageOf(a, b), {
        name: 'voltage',
        unit: 'V',
        limit: maxVolts,
        eitherSign: !electrolytic,
      });
    if (electrolytic) rateReverseVolts(this, [a, b], REVERSE_VOLTS);
  }

  /** The voltage of `a` above `b`, even while both float. */
  get volts(): number {
    return this.#element.volts;
  }

  /** Amperes from `a` to `b`. */
  get current(): number {
    return this.#element.current;
  }

  /** @internal */
  view(): PartView {
    return passiveReadout('capacitor', formatValue(this.#farads, 'F'), this.volts, this.current);
  }

  /** Gives snapshots its voltage and current. */
  override inspect(): Record<string, unknown> {
    return { volts: this.volts, current: this.current };
  }
}
