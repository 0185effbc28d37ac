import {
  checkOptions,
  currentOf,
  Module,
  option,
  voltageOf,
  watchRating,
  weightedSum,
  type DiodeModel,
  type OptionRules,
  type PartView,
  type Quantity,
  type Scope,
} from 'pinwave';
import { LEAST_AMPERES, passiveReadout } from '../views/readout';
import { LEAD } from './leads';
import { MAX_AMPERES, MAX_VOLTS, SLOW_HEATING_TIME, WRONG_WAY } from './ratings';

/** A small silicon diode such as the 1N4148, between about 0.1 and 10 mA. */
export const SIGNAL_DIODE: DiodeModel = { forwardVolts: 0.55, ohms: 20 };

/** In parallel with that, this bends the default curve at 10 mA, so that it has 0.88 V at 100 mA. */
const HIGH_CURRENT: DiodeModel = { forwardVolts: 0.75, ohms: 1.5 };

/**
 * The curve and the ratings of a diode. Given `forwardVolts` (0.55 V) or `ohms` (20 Ω), a `Diode` follows that one
 * straight line. An LED's defaults are 1.75 V and 15 Ω.
 */
export interface DiodeOptions extends Partial<DiodeModel> {
  /**
   * The highest mean forward current. By default it is 0.15 A for a `Diode`, and more as `ohms` falls; 30 mA for an
   * LED.
   */
  readonly maxAmperes?: number;
  /** The highest reverse voltage; by default 100 V for a `Diode`, and 6 V for an LED. */
  readonly maxReverseVolts?: number;
}

export const DIODE_OPTIONS: OptionRules<DiodeOptions> = {
  forwardVolts: option.number('volts', { min: 0 }),
  ohms: option.number('ohms', { min: 0 }),
  maxAmperes: MAX_AMPERES,
  maxReverseVolts: MAX_VOLTS,
};

/** The ratings of the 1N4148. A diode with less resistance is taken to be larger in proportion. */
const RATED = { amperes: 0.15, reverseVolts: 100 };

/** A diode with a piecewise-linear curve, by default a 1N4148. */
export class Diode extends Module {
  /** The two leads. It conducts from `anode` to `cathode`. */
  readonly pins = { anode: this.pin('anode', LEAD), cathode: this.pin('cathode', LEAD) };
  readonly #current: Quantity;

  constructor(parent: Scope, name: string, options: DiodeOptions = {}) {
    super(parent, name);
    const {
      forwardVolts = SIGNAL_DIODE.forwardVolts,
      ohms = SIGNAL_DIODE.ohms,
      maxAmperes = RATED.amperes * Math.max(1, SIGNAL_DIODE.ohms / ohms),
      maxReverseVolts = RATED.reverseVolts,
    } = checkOptions(this, options, DIODE_OPTIONS, Diode);
    const { anode, cathode } = this.pins;
    const isDefault = options.forwardVolts === undefined && options.ohms === undefined;
    const lines = isDefault ? [SIGNAL_DIODE, HIGH_CURRENT] : [{ forwardVolts, ohms }];
    this.#current = weightedSum(lines.map((line) => [1, currentOf(this.diode(anode, cathode, line))]));
    watchRating(this, this.#current, {
      name: 'forward current',
      unit: 'A',
      limit: maxAmperes,
      // A rectifier's first charge of its capacitor is no overload.
      meanOver: SLOW_HEATING_TIME,
      hint: WRONG_WAY,
    });
    watchRating(this, voltageOf(cathode, anode), {
      name: 'reverse voltage',
      unit: 'V',
      limit: maxReverseVolts,
      hint: 'For a rectifier that stands more, give maxReverseVolts',
    });
  }

  /** Amperes from anode to cathode. */
  get current(): number {
    return this.#current.value;
  }

  /** @internal */
  view(): PartView {
    const { anode, cathode } = this.pins;
    const state = this.current > LEAST_AMPERES ? 'conducts' : 'blocks';
    return passiveReadout('diode', state, voltageOf(anode, cathode).value, this.current);
  }

  /** Gives snapshots its current. */
  override inspect(): Record<string, unknown> {
    return { current: this.current };
  }
}
