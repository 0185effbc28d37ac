import {
  checkOptions,
  checkValue,
  currentOf,
  formatValue,
  Module,
  option,
  voltageOf,
  type OptionRules,
  type PartSummary,
  type PartView,
  type ResistorElement,
  type Scope,
} from 'pinwave';
import { voltsOrFloating } from '../views/readout';
import { rateResistorPower } from './dissipation';
import { LEAD } from './leads';
import { MAX_WATTS } from './ratings';

/** The curve and the rating of a `Thermistor`. */
export interface ThermistorOptions {
  /** The resistance at 25 °C; 10 kΩ by default. */
  readonly ohms?: number;
  /** The B value in kelvins; 3977 by default. */
  readonly beta?: number;
  /** Its temperature at first; 25 °C by default. */
  readonly celsius?: number;
  /** The highest power; 0.5 W by default. */
  readonly maxWatts?: number;
}

const CELSIUS = option.number('degrees Celsius', { min: -100, max: 1000 });
const OPTIONS: OptionRules<ThermistorOptions> = {
  ohms: option.number('ohms', { above: 0 }),
  beta: option.number('kelvins', { above: 0, max: 10_000 }),
  celsius: CELSIUS,
  maxWatts: MAX_WATTS,
};

const SLIDER = { min: -40, max: 125 };
const NOMINAL_CELSIUS = 25;
const kelvins = (celsius: number) => celsius + 273.15;

/** An NTC thermistor that follows the B equation. It does not heat itself. */
export class Thermistor extends Module {
  /** The two leads. */
  readonly pins = { a: this.pin('a', LEAD), b: this.pin('b', LEAD) };
  readonly #element: ResistorElement;
  readonly #ohmsAt: (celsius: number) => number;
  #celsius: number;

  constructor(parent: Scope, name: string, options: ThermistorOptions = {}) {
    super(parent, name);
    const {
      ohms = 10e3,
      beta = 3977,
      celsius = NOMINAL_CELSIUS,
      maxWatts = 0.5,
    } = checkOptions(this, options, OPTIONS, Thermistor);
    this.#ohmsAt = (celsius) => ohms * Math.exp(beta / kelvins(celsius) - beta / kelvins(NOMINAL_CELSIUS));
    this.#celsius = celsius;
    const { a, b } = this.pins;
    this.#element = this.resistor(a, b, this.#ohmsAt(celsius));
    rateResistorPower(this, { volts: voltageOf(a, b), amperes: currentOf(this.#element), maxWatts }, ohms);
  }

  /** Its temperature, which can be set at any time. */
  get celsius(): number {
    return this.#celsius;
  }

  set celsius(celsius: number) {
    this.#celsius = checkValue(this, 'celsius', celsius, CELSIUS);
    this.#element.ohms = this.#ohmsAt(celsius);
  }

  /** The resistance at its present temperature. */
  get ohms(): number {
    return this.#element.ohms;
  }

  /** Amperes from `a` to `b`. */
  get current(): number {
    return this.#element.current;
  }

  /** @internal */
  view(): PartView {
    const { celsius: value, pins } = this;
    return {
      readings: [formatValue(this.ohms, 'Ω'), voltsOrFloating(voltageOf(pins.a, pins.b).value)],
      controls: [{ kind: 'number', label: 'Temperature', value, unit: '°C', slider: SLIDER, set: 'celsius' }],
    };
  }

  /** @internal */
  summary(): PartSummary {
    return { title: `has ${formatValue(this.ohms, 'Ω')} at ${Number(this.celsius.toFixed(2))} °C` };
  }

  /** Gives snapshots its temperature, resistance and current. */
  override inspect(): Record<string, unknown> {
    return { celsius: this.celsius, ohms: this.ohms, current: this.current };
  }
}
