import {
  checkOptions,
  checkValue,
  currentOf,
  formatValue,
  Module,
  option,
  voltageOf,
  type OptionRules,
  type PartView,
  type ResistorElement,
  type Scope,
} from 'pinwave';
import { OHMS } from '../rules';
import { sliderAround } from '../views/controls';
import { passiveReadout } from '../views/readout';
import { rateResistorPower } from './dissipation';
import { LEAD } from './leads';
import { MAX_WATTS } from './ratings';

/** The value and the rating of a `Resistor`. */
export interface ResistorOptions {
  /** The resistance. Infinity is an open circuit. */
  readonly ohms: number;
  /** The highest power. It is not checked by default, because a resistor also stands for a heater or another load. */
  readonly maxWatts?: number;
}

const OPTIONS: OptionRules<ResistorOptions> = { ohms: option.required(OHMS), maxWatts: MAX_WATTS };

/** A resistor between `a` and `b`. */
export class Resistor extends Module {
  /** The two leads. */
  readonly pins = { a: this.pin('a', LEAD), b: this.pin('b', LEAD) };
  readonly #element: ResistorElement;
  readonly #firstOhms: number;

  constructor(parent: Scope, name: string, options: ResistorOptions) {
    super(parent, name);
    const { ohms, maxWatts = Infinity } = checkOptions(this, options, OPTIONS, Resistor);
    const { a, b } = this.pins;
    this.#element = this.resistor(a, b, ohms);
    this.#firstOhms = ohms;
    rateResistorPower(this, { volts: voltageOf(a, b), amperes: currentOf(this.#element), maxWatts }, ohms);
  }

  /** The resistance. It can be set at any time, to model a sensor. */
  get ohms(): number {
    return this.#element.ohms;
  }

  set ohms(ohms: number) {
    this.#element.ohms = checkValue(this, 'ohms', ohms, OHMS);
  }

  /** Amperes from `a` to `b`. */
  get current(): number {
    return this.#element.current;
  }

  /** @internal */
  view(): PartView {
    const { ohms, pins } = this;
    const slider = sliderAround(this.#firstOhms);
    const value = ohms < Infinity ? formatValue(ohms, 'Ω') : 'open';
    return {
      ...passiveReadout('resistor', value, voltageOf(pins.a, pins.b).value, this.current),
      controls: [{ kind: 'number', label: 'Resistance', value: ohms, unit: 'Ω', slider, set: 'ohms' }],
    };
  }

  /** Gives snapshots its resistance and current. */
  override inspect(): Record<string, unknown> {
    return { ohms: this.ohms, current: this.current };
  }
}
