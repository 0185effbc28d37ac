import {
  checkOptions,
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
import { along, BipolarDevice } from '../devices';
import { LEAST_AMPERES, readout, voltsOrFloating } from '../views/readout';
import { rateTransistorPower } from './dissipation';
import { LEAD } from './leads';
import { avalancheDiode, HEATING_TIME, MAX_AMPERES, MAX_VOLTS, MAX_WATTS, MISSING_DIODE } from './ratings';

/** The gain and the ratings of an `Npn` or a `Pnp`. A rating of Infinity is not checked. */
export interface BipolarOptions {
  /** The current gain; 200 by default. */
  readonly beta?: number;
  /** The highest voltage from collector to emitter; 40 V by default. */
  readonly maxVolts?: number;
  /** The highest collector current; 0.2 A by default. The base is rated for half of it. */
  readonly maxAmperes?: number;
  /** The highest power; 0.625 W by default, and more in proportion to `maxAmperes`. */
  readonly maxWatts?: number;
}

const OPTIONS: OptionRules<BipolarOptions> = {
  beta: option.number('times', { above: 0 }),
  maxVolts: MAX_VOLTS,
  maxAmperes: MAX_AMPERES,
  maxWatts: MAX_WATTS,
};

/** A 2N3904's SPICE model, without its capacitances. A transistor for more current is several in parallel. */
const SMALL = { amperes: 0.2, watts: 0.625, model: { is: 6.734e-15, br: 0.7371, rb: 10, rc: 1 } };
const MAX_REVERSE_BASE_VOLTS = 6;

/** What `Npn` and `Pnp` have in common. */
export abstract class BipolarTransistor extends Module {
  /** The three terminals. */
  readonly pins = {
    base: this.pin('base', LEAD),
    collector: this.pin('collector', LEAD),
    emitter: this.pin('emitter', LEAD),
  };
  readonly #type: 'npn' | 'pnp';
  readonly #volts: Quantity;
  readonly #current: Quantity;
  readonly #baseCurrent: Quantity;
  readonly #collectorJunction: Quantity;

  /** @internal */
  constructor(parent: Scope, name: string, options: BipolarOptions, type: 'npn' | 'pnp') {
    super(parent, name);
    const declaredBy = type === 'npn' ? Npn : Pnp;
    const {
      beta = 200,
      maxVolts = 40,
      maxAmperes = SMALL.amperes,
      maxWatts = SMALL.watts * Math.max(1, maxAmperes / SMALL.amperes),
    } = checkOptions(this, options, OPTIONS, declaredBy);
    const { base, collector, emitter } = this.pins;
    const sign = type === 'npn' ? 1 : -1;
    const area = maxAmperes < Infinity ? Math.max(1, maxAmperes / SMALL.amperes) : 1;
    const die = new BipolarDevice(this, 'die', this.pins, { type, ...SMALL.model, bf: beta, area });
    const path = along(sign, collector, emitter);
    const terms: [number, Quantity][] = [[sign, die.collectorCurrent]];
    if (maxVolts < Infinity) {
      terms.push([1, currentOf(this.diode(...path, avalancheDiode(maxVolts)))]);
    }
    this.#type = type;
    this.#volts = voltageOf(...path);
    this.#current = weightedSum(terms);
    this.#baseCurrent = weightedSum([[sign, die.baseCurrent]]);
    this.#collectorJunction = voltageOf(...along(sign, base, collector));

    const amperes = { unit: 'A', meanOver: HEATING_TIME } as const;
    watchRating(this, this.#volts, {
      name: 'collector voltage',
      unit: 'V',
      limit: maxVolts,
      hint: MISSING_DIODE,
    });
    watchRating(this, this.#current, {
      name: 'collector current',
      ...amperes,
      eitherSign: true,
      limit: maxAmperes,
    });
    rateTransistorPower(this, { volts: this.#volts, amperes: this.#current, maxWatts }, maxVolts, maxAmperes);
    watchRating(this, this.#baseCurrent, {
      name: 'base current',
      ...amperes,
      limit: maxAmperes / 2,
      hint: 'Does it have a base resistor?',
    });
    watchRating(this, voltageOf(...along(sign, emitter, base)), {
      name: 'reverse base voltage',
      unit: 'V',
      limit: maxVolts < Infinity ? MAX_REVERSE_BASE_VOLTS : Infinity,
    });
  }

  /** Amperes through the collector, positive in the direction in which it conducts. */
  get current(): number {
    return this.#current.value;
  }

  /** Amperes through the base, positive in the direction that turns it on. */
  get baseCurrent(): number {
    return this.#baseCurrent.value;
  }

  /** @internal */
  view(): PartView {
    const readings = [voltsOrFloating(this.#volts.value), formatValue(this.current, 'A')];
    return readout(this.#type, this.#region !== 'off', this.#region, ...readings);
  }

  /** @internal */
  summary(): PartSummary {
    const region = this.#region;
    if (region === 'off') return { title: 'is off' };
    const title = `is ${region}, and carries ${formatValue(this.current, 'A')}`;
    return { title, lines: region === 'reversed' ? ['Are its collector and its emitter swapped?'] : [] };
  }

  override inspect(): Record<string, unknown> {
    return { current: this.current, baseCurrent: this.baseCurrent };
  }

  get #region(): 'off' | 'active' | 'saturated' | 'reversed' {
    if (this.current < -LEAST_AMPERES) return 'reversed';
    if (!(Math.max(this.current, this.baseCurrent) > LEAST_AMPERES)) return 'off';
    return this.#collectorJunction.value > 0.4 ? 'saturated' : 'active';
  }
}

/** A small NPN transistor, such as the 2N3904. */
export class Npn extends BipolarTransistor {
  constructor(parent: Scope, name: string, options: BipolarOptions = {}) {
    super(parent, name, options, 'npn');
  }
}

/** A small PNP transistor, such as the 2N3906. */
export class Pnp extends BipolarTransistor {
  constructor(parent: Scope, name: string, options: BipolarOptions = {}) {
    super(parent, name, options, 'pnp');
  }
}
