import {
  checkOptions,
  checkValue,
  currentOf,
  formatValue,
  Module,
  option,
  voltageOf,
  watchRating,
  weightedSum,
  type OptionRules,
  type PartSummary,
  type PartView,
  type Quantity,
  type Scope,
} from 'pinwave';
import { along, MosfetDevice } from '../devices';
import { VOLTS } from '../rules';
import { LEAST_AMPERES, readout, voltsOrFloating } from '../views/readout';
import { rateTransistorPower } from './dissipation';
import { LEAD } from './leads';
import { avalancheDiode, HEATING_TIME, MAX_AMPERES, MAX_VOLTS, MAX_WATTS, MISSING_DIODE } from './ratings';

/** The channel and the ratings of an `NMosfet` or a `PMosfet`. A rating of Infinity is not checked. */
export interface MosfetOptions {
  /** The gate voltage at which it begins to conduct, of either sign; by default 2.1 V for N and 1.4 V for P. */
  readonly thresholdVolts?: number;
  /** The resistance from drain to source with 5 V on the gate; by default 2 Ω for N and 5 Ω for P. */
  readonly onOhms?: number;
  /** The capacitance from gate to source; none by default. */
  readonly gateFarads?: number;
  /** The highest voltage from drain to source; by default 60 V for N and 50 V for P. */
  readonly maxVolts?: number;
  /** The highest drain current; by default 0.2 A for N and 0.13 A for P, and more as `onOhms` falls. */
  readonly maxAmperes?: number;
  /** The highest power; by default 0.4 W for N and 0.25 W for P, and more in proportion to `maxAmperes`. */
  readonly maxWatts?: number;
  /** The highest voltage from gate to source, of either sign; 20 V by default. */
  readonly maxGateVolts?: number;
}

const OPTIONS: OptionRules<MosfetOptions> = {
  thresholdVolts: VOLTS,
  onOhms: option.number('ohms', { above: 0 }),
  gateFarads: option.number('farads', { min: 0 }),
  maxVolts: MAX_VOLTS,
  maxAmperes: MAX_AMPERES,
  maxWatts: MAX_WATTS,
  maxGateVolts: MAX_VOLTS,
};

const GATE_VOLTS = 5;
const THRESHOLD = option.rule(
  `less than the ${GATE_VOLTS} V at which onOhms holds`,
  (volts) => Math.abs(Number(volts)) < GATE_VOLTS,
);

/** A 2N7000 and a BSS84. A MOSFET with less resistance is taken to be larger in proportion. */
const DEFAULTS = {
  nmos: { thresholdVolts: 2.1, onOhms: 2, maxVolts: 60, maxAmperes: 0.2, maxWatts: 0.4 },
  pmos: { thresholdVolts: 1.4, onOhms: 5, maxVolts: 50, maxAmperes: 0.13, maxWatts: 0.25 },
};

/** What `NMosfet` and `PMosfet` have in common. */
export abstract class Mosfet extends Module {
  /** The three terminals. */
  readonly pins = {
    gate: this.pin('gate', LEAD),
    drain: this.pin('drain', LEAD),
    source: this.pin('source', LEAD),
  };
  readonly #type: 'nmos' | 'pmos';
  readonly #thresholdVolts: number;
  readonly #gateVolts: Quantity;
  readonly #volts: Quantity;
  readonly #current: Quantity;

  /** @internal */
  constructor(parent: Scope, name: string, options: MosfetOptions, type: 'nmos' | 'pmos') {
    super(parent, name);
    const defaults = DEFAULTS[type];
    const {
      thresholdVolts = defaults.thresholdVolts,
      onOhms = defaults.onOhms,
      gateFarads = 0,
      maxVolts = defaults.maxVolts,
      maxAmperes = defaults.maxAmperes * Math.max(1, defaults.onOhms / onOhms),
      maxWatts = defaults.maxWatts * Math.max(1, maxAmperes / defaults.maxAmperes),
      maxGateVolts = 20,
    } = checkOptions(this, options, OPTIONS, type === 'nmos' ? NMosfet : PMosfet);
    const threshold = (this.#thresholdVolts = Math.abs(
      checkValue(this, 'thresholdVolts', thresholdVolts, THRESHOLD),
    ));
    const { gate, drain, source } = this.pins;
    const sign = type === 'nmos' ? 1 : -1;
    const kp = 1 / (onOhms * (GATE_VOLTS - threshold));
    const die = new MosfetDevice(
      this,
      'die',
      { ...this.pins, bulk: source },
      { type, vto: sign * threshold, kp },
    );
    if (gateFarads > 0) this.capacitor(gate, source, gateFarads);
    const path = along(sign, drain, source);
    const terms: [number, Quantity][] = [[sign, die.drainCurrent]];
    if (maxVolts < Infinity) {
      terms.push([1, currentOf(this.diode(...path, avalancheDiode(maxVolts)))]);
    }
    this.#type = type;
    this.#gateVolts = voltageOf(...along(sign, gate, source));
    this.#volts = voltageOf(...path);
    this.#current = weightedSum(terms);

    watchRating(this, this.#volts, {
      name: 'drain voltage',
      unit: 'V',
      limit: maxVolts,
      hint: MISSING_DIODE,
    });
    watchRating(this, this.#gateVolts, {
      name: 'gate voltage',
      unit: 'V',
      limit: maxGateVolts,
      eitherSign: true,
    });
    watchRating(this, this.#current, {
      name: 'drain current',
      unit: 'A',
      limit: maxAmperes,
      eitherSign: true,
      meanOver: HEATING_TIME,
    });
    rateTransistorPower(this, { volts: this.#volts, amperes: this.#current, maxWatts }, maxVolts, maxAmperes);
  }

  /** Amperes through the drain, positive in the direction that the body diode blocks. */
  get current(): number {
    return this.#current.value;
  }

  /** @internal */
  view(): PartView {
    const readings = [voltsOrFloating(this.#volts.value), formatValue(this.current, 'A')];
    return readout(this.#type, this.#state === 'on', this.#state, ...readings);
  }

  /** @internal */
  summary(): PartSummary {
    const lines = [];
    if (Number.isNaN(this.pins.gate.volts)) lines.push('Its gate floats, so a real one might be on or off');
    if (this.#state === 'off' && this.current < -LEAST_AMPERES) lines.push('Its body diode conducts');
    return { title: `is ${this.#state}, and carries ${formatValue(this.current, 'A')}`, lines };
  }

  override inspect(): Record<string, unknown> {
    return { current: this.current };
  }

  get #state(): 'on' | 'off' {
    return this.#gateVolts.value > this.#thresholdVolts ? 'on' : 'off';
  }
}

/** An N-channel MOSFET with its body diode, by default a 2N7000. */
export class NMosfet extends Mosfet {
  constructor(parent: Scope, name: string, options: MosfetOptions = {}) {
    super(parent, name, options, 'nmos');
  }
}

/** A P-channel MOSFET with its body diode, by default a BSS84. */
export class PMosfet extends Mosfet {
  constructor(parent: Scope, name: string, options: MosfetOptions = {}) {
    super(parent, name, options, 'pmos');
  }
}
